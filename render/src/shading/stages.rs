//! Writes the renderer's part of a variant's source: the stages around a material's functions, and their structs.

use chiaro_core::gpu::DeviceLimits;
use chiaro_core::schema::{Scalar, ValueType, shown_name};
use chiaro_core::shader::{Composer, ShaderError, Source, Varying};
use chiaro_material::Level;

use super::features::Features;
use super::ports::{Ports, VertexBuffers};
use super::{Clip, Placement, ValueSource, VariantKey};
use crate::resources::OTHER_END;

/// Up to this many rows of a table go from the vertex stage as flat varyings, which is cheaper than each fragment
/// fetching them.
const MOST_PASSED_ROWS: usize = 4;

/// The rows of four words that a variant reads for each material.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    /// Of the material's own values.
    pub values: usize,
    /// Of its render state, which come after those.
    pub state: usize,
}

impl Rows {
    fn total(self) -> usize {
        self.values + self.state
    }
}

/// Adds what a material with its own stages needs, and returns the vertex buffers that feed its `inputs`.
pub(super) fn add_for_own_stages(
    composer: &mut Composer,
    key: &VariantKey,
    rows: Rows,
    inputs: &[Varying],
) -> Result<VertexBuffers, ShaderError> {
    let mut buffers = VertexBuffers::default();
    for input in inputs {
        buffers.add_attribute(key, &shown_name(&input.name), input.location);
    }
    let mut instance = Ports::starting_at(Level::FIRST_RESERVED_LOCATION);
    buffers.add_instance(key, &mut instance);
    composer.define(key.purpose.shader_flag());
    add_instance_code(composer, key, rows, &instance.declare("ChiaroInstance", ""))?;
    add_discards(composer, key)?;
    composer.add(&Source::new("chiaro::whole", include_str!("whole.wgsl")))?;
    Ok(buffers)
}

/// Adds both stages around a material's `displace` and `surface`, and returns their vertex buffers.
pub(super) fn add_for_surface(
    composer: &mut Composer,
    key: &VariantKey,
    rows: Rows,
    features: &Features<'_>,
) -> Result<VertexBuffers, ShaderError> {
    composer.define(key.purpose.shader_flag());
    features.define_flags(composer);
    if features.lights.is_some() {
        composer.add(&Source::new("chiaro::light", chiaro_light::WGSL))?;
    }
    if features.is_lit {
        let shading = [include_str!("shade.wgsl"), include_str!("physical.wgsl"), include_str!("refraction.wgsl")];
        composer.add(&Source::new("chiaro::shade", &(vertex_shininess(key) + &shading.concat())))?;
    }

    let mut interface = Interface::new(key);
    for (name, ty) in features.attributes() {
        interface.add_input(name, name, ty);
    }
    for (name, ty) in features.varyings() {
        interface.varyings.add(name, ty);
    }
    interface.add_material_attributes();
    if key.values == ValueSource::Table {
        interface.add_table_rows(rows.total());
    }
    let (code, buffers) = interface.finish();
    add_instance_code(composer, key, rows, &code)?;

    if let Some(outputs) = key.purpose.outputs() {
        composer.add(&outputs.source())?;
    }
    if key.deforms.any() {
        composer.add(&Source::new("chiaro::deform", include_str!("deform.wgsl")))?;
    }
    composer.add(&Source::new("chiaro::widen", include_str!("widen.wgsl")))?;
    add_discards(composer, key)?;
    composer.add(&Source::new("chiaro::surface", include_str!("surface.wgsl")))?;
    composer.add(&Source::new("chiaro::fragment", include_str!("fragment.wgsl")))?;
    Ok(buffers)
}

fn add_discards(composer: &mut Composer, key: &VariantKey) -> Result<(), ShaderError> {
    composer.define_each([("CLIPPED", key.clip != Clip::None), ("CAP", key.clip == Clip::Cap), ("CUT", key.is_cut)]);
    composer.add(&Source::new("chiaro::discards", include_str!("discards.wgsl")))
}

/// Adds the generated `structs`, and the code that loads the model matrix and the material's values.
fn add_instance_code(composer: &mut Composer, key: &VariantKey, rows: Rows, structs: &str) -> Result<(), ShaderError> {
    composer.define_each([
        ("PER_INSTANCE", key.placement == Placement::PerInstance),
        ("PER_DRAW", key.placement == Placement::PerDraw),
        ("INSTANCE_COLORS", key.instance_colors),
        ("TABLE", key.values == ValueSource::Table),
    ]);
    let sizes = format!("const CHIARO_ROWS = {};\nconst CHIARO_STATE_ROW = {}u;\n", rows.total().max(1), rows.values);
    composer.add(&Source::new("chiaro::ports", &(sizes + structs)))?;
    composer.add(&Source::new("chiaro::instance", include_str!("instance.wgsl")))
}

/// `surface` has not run when a vertex is lit, so the exponent comes straight from the uniform of that name.
fn vertex_shininess(key: &VariantKey) -> String {
    let mut uniforms = key.material.code.template().schema().uniforms().iter();
    let is_declared =
        uniforms.any(|uniform| uniform.name() == "shininess" && *uniform.ty() == ValueType::Scalar(Scalar::F32));
    let exponent = if is_declared { "shininess" } else { "32.0" };
    format!("fn chiaro_vertex_shininess() -> f32 {{ return {exponent}; }}\n")
}

/// The inputs and varyings of a surface shader, and the bodies of the functions that move values between them.
struct Interface<'a> {
    key: &'a VariantKey,
    buffers: VertexBuffers,
    inputs: Ports,
    varyings: Ports,
    /// Moves a ribbon's vertex towards the other end of its segment.
    along: String,
    /// Sets the material's attribute variables from the inputs.
    load: String,
    /// Puts them into the varyings.
    store: String,
    /// Takes them out again in the fragment stage.
    receive: String,
    /// Further functions.
    functions: String,
}

impl<'a> Interface<'a> {
    fn new(key: &'a VariantKey) -> Self {
        Self {
            key,
            buffers: VertexBuffers::default(),
            inputs: Ports::default(),
            varyings: Ports::default(),
            along: String::new(),
            load: String::new(),
            store: String::new(),
            receive: String::new(),
            functions: String::new(),
        }
    }

    /// Feeds a member of the input from an attribute, and from its value at a ribbon's other end where there is room.
    fn add_input(&mut self, member: &str, attribute: &str, ty: &str) {
        self.buffers.add_attribute(self.key, attribute, self.inputs.add(member, ty));
        let other = format!("{OTHER_END}{attribute}");
        if self.key.layout.has(&other) && self.inputs.next_location() < Level::FIRST_RESERVED_LOCATION {
            self.buffers.add_attribute(self.key, &other, self.inputs.add(&format!("other_{member}"), ty));
            self.along += &format!("out.{member} = in.{member} * (1.0 - share) + in.other_{member} * share;\n");
        }
    }

    fn add_material_attributes(&mut self) {
        let key = self.key;
        for (index, attribute) in key.material.code.template().schema().attributes().iter().enumerate() {
            let name = attribute.name();
            let ty = attribute.ty().to_string();
            let member = format!("own{index}");
            if key.layout.has(name) {
                self.add_input(&member, name, &ty);
                self.load += &format!("{name} = chiaro_in.{member};\n");
            }
            self.varyings.add(&member, &ty);
            self.store += &format!("(*chiaro_out).{member} = {name};\n");
            self.receive += &format!("{name} = chiaro_in.{member};\n");
        }
    }

    /// Brings an instance's rows of the table to both stages.
    fn add_table_rows(&mut self, rows: usize) {
        let free_varyings = DeviceLimits::VARYINGS.saturating_sub(self.varyings.next_location()) as usize;
        if rows <= MOST_PASSED_ROWS.min(free_varyings) {
            for row in 0..rows {
                self.varyings.add(&format!("row{row}"), "vec4u");
                self.store += &format!("(*chiaro_out).row{row} = chiaro_rows[{row}];\n");
                self.receive += &format!("chiaro_rows[{row}] = chiaro_in.row{row};\n");
            }
        } else {
            self.varyings.add("first_row", "u32");
            self.store += "(*chiaro_out).first_row = chiaro_first_row;\n";
            self.receive += "chiaro_fetch_rows(chiaro_in.first_row);\n";
        }
        let fetches: String =
            (0..rows).map(|row| format!("chiaro_rows[{row}] = chiaro_table_row(first + {row}u);\n")).collect();
        self.functions += &format!("fn chiaro_fetch_rows(first: u32) {{\n{fetches}}}\n");
    }

    fn finish(self) -> (String, VertexBuffers) {
        let Self { key, mut buffers, inputs, varyings, along, load, store, receive, functions } = self;
        let mut instance = Ports::starting_at(inputs.next_location());
        buffers.add_instance(key, &mut instance);
        let code = [
            inputs.declare("ChiaroInput", ""),
            instance.declare("ChiaroInstance", "@builtin(vertex_index) vertex: u32,"),
            varyings.declare("ChiaroVaryings", "@builtin(position) @invariant clip: vec4f,"),
            format!(
                "fn chiaro_along(in: ChiaroInput, share: f32) -> ChiaroInput {{\nvar out = in;\n{along}return out;\n}}\n"
            ),
            format!("fn chiaro_load_own(chiaro_in: ChiaroInput) {{\n{load}}}\n"),
            format!("fn chiaro_store_own(chiaro_out: ptr<function, ChiaroVaryings>) {{\n{store}}}\n"),
            format!("fn chiaro_receive_own(chiaro_in: ChiaroVaryings) {{\n{receive}}}\n"),
            functions,
        ];
        (code.concat(), buffers)
    }
}
