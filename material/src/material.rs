use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use chiaro_core::schema::{Schema, Value, ValueError, Values};
use chiaro_core::{ResourceId, Result, Shared};

use crate::{Blending, Definition, MaterialShader, RenderState, Style};

static REACH_EPOCH: AtomicU64 = AtomicU64::new(0);

/// The content of a [`Material`], as renderers read it.
#[derive(Clone, Debug)]
pub struct MaterialData {
    shader: MaterialShader,
    /// The version of the shader that `values` are for.
    definition: Arc<Definition>,
    pub(crate) values: Values,
    pub(crate) state: RenderState,
    /// Whether its colour was opaque when it was made, and has been given less alpha since.
    has_late_alpha: bool,
}

impl MaterialData {
    pub(crate) fn new(shader: &MaterialShader) -> Self {
        let definition = shader.definition();
        let values = Values::new(definition.template().schema().clone());
        Self { shader: shader.clone(), definition, values, state: RenderState::default(), has_late_alpha: false }
    }

    /// The shader's current code.
    pub fn definition(&self) -> &Arc<Definition> {
        &self.definition
    }

    /// The values of the shader's parameters.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// The render state.
    pub fn state(&self) -> &RenderState {
        &self.state
    }

    /// Whether its colour was given alpha after it was made, which its state makes no use of.
    pub fn ignores_late_alpha(&self) -> bool {
        self.has_late_alpha && self.state.blending == Blending::Opaque && self.state.alpha_cutoff.is_none()
    }

    /// Whether any point of it may have full alpha. A built-in shader multiplies all alpha by that of its colour.
    pub fn may_be_solid(&self) -> bool {
        let is_thinned = matches!(self.values.get("color"), Ok(Value::Vec4(color)) if color.w < 0.998);
        !(is_thinned && crate::definition::is_built_in(self.definition.template()))
    }

    fn set(&mut self, name: &str, value: Value) -> Result<(), ValueError> {
        if name != "color" {
            return self.values.set(name, value);
        }
        let is_translucent = |values: &Values| matches!(values.get("color"), Ok(Value::Vec4(color)) if color.w < 1.0);
        let was_made_translucent = is_translucent(&self.values) && !self.has_late_alpha;
        self.values.set(name, value)?;
        self.has_late_alpha = !was_made_translucent && is_translucent(&self.values);
        Ok(())
    }

    /// A bound, in pixels, on the width of its lines and points. It moves in steps, so that it seldom changes.
    pub fn pixel_reach(&self) -> u32 {
        (self.state.line_width.max(self.state.point_size).min(1e6).ceil() as u32).next_power_of_two()
    }

    pub(crate) fn follow_shader(&mut self) {
        self.definition = self.shader.definition();
        self.values = self.values.migrated(self.definition.template().schema().clone());
        REACH_EPOCH.fetch_add(1, Ordering::AcqRel);
    }
}

/// A cheap shared handle to a material. A change through any clone shows on every mesh that uses it.
///
/// Meshes whose materials differ only in uniform values are still drawn together.
#[derive(Clone, Debug, PartialEq)]
pub struct Material(Shared<MaterialData>);

impl Material {
    /// A material with a shader's default values. Many materials can share one shader.
    pub fn new(shader: &MaterialShader) -> Self {
        Self::from_data(MaterialData::new(shader))
    }

    /// A material with a shader of its own. Errors name the file and line of the call, then the line in the source.
    #[track_caller]
    pub fn from_wgsl(source: &str) -> Result<Self> {
        let caller = std::panic::Location::caller();
        Ok(Self::new(&MaterialShader::from_wgsl(&format!("WGSL at {}:{}", caller.file(), caller.line()), source)?))
    }

    pub(crate) fn from_data(data: MaterialData) -> Self {
        let (shader, material) = (data.shader.clone(), Shared::new(data));
        shader.add_user(&material);
        Self(material)
    }

    /// An independent material with the same shader, values and state.
    pub fn duplicate(&self) -> Self {
        let data = self.0.read().clone();
        Self::from_data(data)
    }

    /// Sets a uniform, a part of one (`lights[2].color`), a texture or a flag. Setting a uniform compiles nothing.
    ///
    /// Alpha in `color` has an effect only on a material that is [transparent](Style::transparent) or a cut-out.
    pub fn set(&self, name: &str, value: impl Into<Value>) -> Result<()> {
        let value = value.into();
        Ok(self.0.edit(|data| data.set(name, value))?)
    }

    /// [`set`](Self::set), for chaining.
    pub fn with(self, name: &str, value: impl Into<Value>) -> Result<Self> {
        self.set(name, value).map(|()| self)
    }

    /// The value of anything that [`set`](Self::set) can name.
    pub fn get(&self, name: &str) -> Result<Value> {
        Ok(self.0.read().values.get(name)?)
    }

    /// The names, types and defaults of its parameters.
    pub fn schema(&self) -> Arc<Schema> {
        self.0.read().values.schema().clone()
    }

    /// Its shader.
    pub fn shader(&self) -> MaterialShader {
        self.0.read().shader.clone()
    }

    /// Its render state.
    pub fn state(&self) -> RenderState {
        self.0.read().state
    }

    /// Changes its render state.
    pub fn edit_state(&self, change: impl FnOnce(&mut RenderState)) {
        let mut state = self.state();
        change(&mut state);
        self.0.edit(|data| {
            let reach = data.pixel_reach();
            data.state = state;
            REACH_EPOCH.fetch_add(u64::from(reach != data.pixel_reach()), Ordering::AcqRel);
        });
    }

    /// The id that all clones of this handle have.
    #[inline]
    #[doc(hidden)]
    pub fn id(&self) -> ResourceId {
        self.0.id()
    }

    /// The shared content, for renderers.
    #[inline]
    #[doc(hidden)]
    pub fn data(&self) -> &Shared<MaterialData> {
        &self.0
    }

    /// A process-wide counter that moves when any material may have begun to draw further outside its geometry.
    #[doc(hidden)]
    pub fn reach_epoch() -> u64 {
        REACH_EPOCH.load(Ordering::Acquire)
    }
}

/// These change the shared material, and so all its clones.
impl Style for Material {
    fn styled(self, change: impl FnOnce(&mut RenderState)) -> Self {
        self.edit_state(change);
        self
    }
}

impl From<&Material> for Material {
    fn from(material: &Material) -> Self {
        material.clone()
    }
}
