use std::hash::{Hash, Hasher};
use std::sync::Arc;

use chiaro_core::Result;
use chiaro_core::shader::{Source, warn_of_divergence, with_prefix};
use chiaro_material::{Definition, Usage};

/// Stands in for the renderer's stages, so that the source can be checked as soon as it is given.
const TRIAL: &str = "@vertex fn chiaro_vertex() -> @builtin(position) vec4f { return vec4f(); }\n\
                     @fragment fn chiaro_fragment() -> Outputs { return outputs(Fragment(), Surface()); }";

/// What a pass of your own writes for each point of a surface, in place of its lit colour: a G-buffer, for instance.
///
/// Its WGSL has `struct Outputs`, with a `@location` for each colour attachment, and
/// `fn outputs(in: Fragment, surface: Surface) -> Outputs`, which gets what each mesh's own material makes of the point.
#[derive(Clone, Debug)]
pub struct SurfaceOutputs(Arc<Code>);

#[derive(Debug)]
struct Code {
    /// With a prefix on its names, so that they cannot clash with a material's.
    text: String,
    /// On geometry without tangents, and on geometry with them.
    usages: [Usage; 2],
}

impl SurfaceOutputs {
    /// Checks the source. Errors name the file and line of the call, then the line in the source.
    #[track_caller]
    pub fn from_wgsl(source: &str) -> Result<Self> {
        let caller = std::panic::Location::caller();
        let name = format!("WGSL at {}:{}", caller.file(), caller.line());
        let source = Source::new(&name, source);
        let compile = |has_tangents| -> Result<(String, Usage)> {
            let mut composer = Definition::host(&name, has_tangents)?;
            let start = composer.text().len();
            composer.add(&source)?;
            let text = with_prefix(&composer.text()[start..], "chiaro_own_");
            composer.add(&Source::new("chiaro::trial", TRIAL))?;
            let shader = composer.compile()?;
            // Both forms hold the same branches, and one warning is enough.
            if !has_tangents {
                warn_of_divergence(composer.find_divergence(&shader, &["outputs"], &[]));
            }
            Ok((text, Usage::of(shader.module(), "outputs")))
        };
        let (text, plain_usage) = compile(false)?;
        let (_, tangent_usage) = compile(true)?;
        Ok(Self(Arc::new(Code { text, usages: [plain_usage, tangent_usage] })))
    }

    pub(super) fn source(&self) -> Source {
        Source::new("chiaro::outputs", &self.0.text)
    }

    pub(super) fn usage(&self, has_tangents: bool) -> &Usage {
        &self.0.usages[usize::from(has_tangents)]
    }
}

/// Clones are equal.
impl PartialEq for SurfaceOutputs {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for SurfaceOutputs {}

impl Hash for SurfaceOutputs {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}
