use std::hash::{Hash, Hasher};
use std::sync::Arc;

use chiaro_core::Result;
use chiaro_core::shader::{Source, tokens, with_prefix};
use chiaro_material::Definition;

/// What a pass of your own writes for each point of a surface, in place of its lit colour: a G-buffer, for instance.
///
/// Its WGSL has `struct Outputs`, with a `@location` for each colour attachment, and
/// `fn outputs(in: Fragment, surface: Surface) -> Outputs`, which gets what each mesh's own material makes of the point.
#[derive(Clone, Debug)]
pub struct SurfaceOutputs(Arc<str>);

impl SurfaceOutputs {
    /// Checks the source. Errors name the file and line of the call, then the line in the source.
    #[track_caller]
    pub fn from_wgsl(source: &str) -> Result<Self> {
        let caller = std::panic::Location::caller();
        let name = format!("WGSL at {}:{}", caller.file(), caller.line());
        let mut composer = Definition::host(&name, false)?;
        let start = composer.text().len();
        composer.add(&Source::new(&name, source))?;
        let text = with_prefix(&composer.text()[start..], "chiaro_own_");
        let trial = "@vertex fn chiaro_vertex() -> @builtin(position) vec4f { return vec4f(); }\n\
                     @fragment fn chiaro_fragment() -> Outputs { return outputs(Fragment(), Surface()); }";
        composer.add(&Source::new("chiaro::trial", trial))?;
        composer.compile()?;
        Ok(Self(text.into()))
    }

    pub(super) fn source(&self) -> Source {
        Source::new("chiaro::outputs", &self.0)
    }

    pub(super) fn mentions(&self, word: &str) -> bool {
        tokens(&self.0).any(|token| token.text == word)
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
        self.0.as_ptr().hash(state);
    }
}
