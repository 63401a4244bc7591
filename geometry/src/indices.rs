/// The vertices of each primitive. The width is chosen for you.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Indices {
    /// Where all are below 65,535, a value that some drivers take for a restart.
    U16(Vec<u16>),
    /// Otherwise.
    U32(Vec<u32>),
}

impl Indices {
    pub(crate) fn new(indices: Vec<u32>) -> Self {
        if indices.iter().all(|&index| index < u32::from(u16::MAX)) {
            Self::U16(indices.iter().map(|&index| index as u16).collect())
        } else {
            Self::U32(indices)
        }
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        match self {
            Self::U16(indices) => indices.len(),
            Self::U32(indices) => indices.len(),
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One of them.
    #[inline]
    pub fn get(&self, at: usize) -> Option<u32> {
        match self {
            Self::U16(indices) => indices.get(at).copied().map(u32::from),
            Self::U32(indices) => indices.get(at).copied(),
        }
    }

    /// All of them, in order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        let (narrow, wide): (&[u16], &[u32]) = match self {
            Self::U16(indices) => (indices, &[]),
            Self::U32(indices) => (&[], indices),
        };
        narrow.iter().copied().map(u32::from).chain(wide.iter().copied())
    }

    /// Their bytes, as a GPU takes them.
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::U16(indices) => bytemuck::cast_slice(indices),
            Self::U32(indices) => bytemuck::cast_slice(indices),
        }
    }
}
