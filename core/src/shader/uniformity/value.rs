//! What the analysis knows of values and of memory: which parts can differ between neighbouring pixels.

/// Later elements of an array are not told apart, which bounds the size of a value.
pub const MOST_PARTS: usize = 64;

/// Parts are followed one by one, so that a uniform member of a struct stays uniform beside members that vary.
#[derive(Clone, Debug, Default)]
pub struct Value {
    /// The first members, elements or components.
    parts: Vec<Value>,
    /// Whether all the others vary, or the value itself if it has no parts.
    rest_varies: bool,
}

impl Value {
    pub fn whole(varies: bool) -> Self {
        Self { parts: Vec::new(), rest_varies: varies }
    }

    pub fn of_parts(mut parts: Vec<Self>) -> Self {
        let rest_varies = parts.iter().skip(MOST_PARTS).any(Self::varies);
        parts.truncate(MOST_PARTS);
        Self { parts, rest_varies }
    }

    /// Whether any part varies.
    pub fn varies(&self) -> bool {
        self.rest_varies || self.parts.iter().any(Self::varies)
    }

    pub fn part(&self, index: usize) -> Self {
        self.parts.get(index).cloned().unwrap_or_else(|| Self::whole(self.rest_varies))
    }

    fn part_mut(&mut self, index: usize) -> &mut Self {
        if self.parts.len() <= index {
            self.parts.resize(index + 1, Self::whole(self.rest_varies));
        }
        &mut self.parts[index]
    }

    /// Makes each part vary that varies in `other`, and says whether that changed anything.
    pub fn merge(&mut self, other: &Self) -> bool {
        let mut changed = false;
        for index in 0..self.parts.len().max(other.parts.len()) {
            changed |= self.part_mut(index).merge(&other.part(index));
        }
        changed |= other.rest_varies && !self.rest_varies;
        self.rest_varies |= other.rest_varies;
        changed
    }
}

/// A variable, or a part of one.
#[derive(Clone, Debug)]
pub struct Pointer {
    /// Its place in [`Memory`].
    pub variable: usize,
    /// The parts that lead to it, up to the first index that is not a constant.
    path: Vec<usize>,
    /// Whether `path` leads all the way.
    is_exact: bool,
    /// Whether neighbouring pixels can point to different parts.
    pub index_varies: bool,
}

impl Pointer {
    pub fn to(variable: usize) -> Self {
        Self { variable, path: Vec::new(), is_exact: true, index_varies: false }
    }

    pub fn part(mut self, index: usize) -> Self {
        self.is_exact &= index < MOST_PARTS;
        if self.is_exact {
            self.path.push(index);
        }
        self
    }

    pub fn any_part(self, index_varies: bool) -> Self {
        Self { is_exact: false, index_varies: self.index_varies || index_varies, ..self }
    }
}

/// The global variables, then the local ones of each call that is under way.
#[derive(Clone, Debug)]
pub struct Memory(pub Vec<Value>);

impl Memory {
    pub fn load(&self, pointer: &Pointer) -> Value {
        let mut value = self.0[pointer.variable].clone();
        for &index in &pointer.path {
            value = value.part(index);
        }
        if pointer.is_exact { value } else { Value::whole(value.varies() || pointer.index_varies) }
    }

    pub fn store(&mut self, pointer: &Pointer, value: Value) {
        let mut place = &mut self.0[pointer.variable];
        for &index in &pointer.path {
            place = place.part_mut(index);
        }
        if pointer.is_exact {
            *place = value;
        } else if value.varies() || pointer.index_varies {
            *place = Value::whole(true);
        }
    }

    /// Merges each variable, and says whether that changed anything.
    pub fn merge(&mut self, other: &Self) -> bool {
        let mut changed = false;
        for (own, others) in self.0.iter_mut().zip(&other.0) {
            changed |= own.merge(others);
        }
        changed
    }
}

/// Adds one way of reaching a place in the code to the others. `None` means that it is not reached.
pub fn join(known: &mut Option<Memory>, arriving: Option<Memory>) {
    match (known.as_mut(), arriving) {
        (Some(known), Some(arriving)) => _ = known.merge(&arriving),
        (None, arriving) => *known = arriving,
        (Some(_), None) => {}
    }
}
