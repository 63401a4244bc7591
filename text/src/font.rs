use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use cosmic_text::fontdb::{Database, FaceInfo, Family, Query, Source};
use cosmic_text::{Attrs, FontSystem};

use crate::TextError;

/// A typeface, cheap to clone. The default is DejaVu Sans, which is built in and also supplies the characters that
/// another font lacks.
#[derive(Clone)]
pub struct Font(Arc<Inner>);

struct Inner {
    face: FaceInfo,
    system: Mutex<FontSystem>,
}

fn built_in() -> Source {
    Source::Binary(Arc::new(dejavu::sans::regular()))
}

impl Font {
    /// The first face in a TrueType or OpenType file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, TextError> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(|error| chiaro_core::Error::read(path, error))?;
        Self::from_bytes(bytes).map_err(|_| TextError::NotAFont(path.display().to_string()))
    }

    /// The first face in the bytes of a TrueType or OpenType file.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, TextError> {
        let mut database = Database::new();
        database.load_font_source(Source::Binary(Arc::new(bytes.into())));
        let face = database.faces().next().cloned().ok_or_else(|| TextError::NotAFont("the data".into()))?;
        Ok(Self::new(database, face))
    }

    /// The regular face of an installed family. The other installed fonts supply what it lacks.
    pub fn system(family: &str) -> Result<Self, TextError> {
        let mut database = Database::new();
        database.load_system_fonts();
        Self::choose(database, family)
    }

    pub(crate) fn choose(database: Database, family: &str) -> Result<Self, TextError> {
        let names: BTreeSet<_> =
            database.faces().flat_map(|face| &face.families).map(|(name, _)| name.as_str()).collect();
        let name = names.iter().find(|name| name.eq_ignore_ascii_case(family));
        let found =
            name.and_then(|name| database.query(&Query { families: &[Family::Name(name)], ..Query::default() }));
        match found.and_then(|id| database.face(id)).cloned() {
            Some(face) => Ok(Self::new(database, face)),
            None if names.is_empty() => Err(TextError::NoFamily { family: family.into(), known: "none".into() }),
            None => Err(TextError::NoFamily { family: family.into(), known: Vec::from_iter(names).join(", ") }),
        }
    }

    fn new(mut database: Database, face: FaceInfo) -> Self {
        database.load_font_source(built_in());
        // A fixed locale, so that the same text gives the same picture on every machine.
        Self(Arc::new(Inner { face, system: Mutex::new(FontSystem::new_with_locale_and_db("en-US".into(), database)) }))
    }

    /// The name of its family.
    pub fn family(&self) -> &str {
        self.0.face.families.first().map_or("", |(name, _)| name)
    }

    pub(crate) fn lock(&self) -> (MutexGuard<'_, FontSystem>, Attrs<'_>) {
        let FaceInfo { style, weight, stretch, .. } = self.0.face;
        let attributes = Attrs::new().family(Family::Name(self.family())).style(style).weight(weight).stretch(stretch);
        (self.0.system.lock().unwrap_or_else(PoisonError::into_inner), attributes)
    }
}

impl Default for Font {
    fn default() -> Self {
        static DEFAULT: LazyLock<Font> = LazyLock::new(|| {
            let mut database = Database::new();
            database.load_font_source(built_in());
            Font::choose(database, "DejaVu Sans").expect("a test loads the built-in font")
        });
        DEFAULT.clone()
    }
}

impl PartialEq for Font {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Font {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Font({:?})", self.family())
    }
}
