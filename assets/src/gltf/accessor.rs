//! Reads accessors of any component type, interleaved, sparse or compressed. Counts are checked before anything is
//! allocated.

use super::document::{Document, item};
use super::json;
use crate::budget::Limit;
use crate::error::{Parsed, Within};

/// An accessor with no buffer view takes no room in the file, so its count needs a bound of its own.
const MOST_IMPLIED_ELEMENTS: usize = 1 << 24;

#[derive(Clone, Copy, PartialEq)]
pub enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    fn from_code(code: u32) -> Parsed<Self> {
        Ok(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(format!("{code} is not a component type")),
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    #[inline]
    fn bits(self, bytes: &[u8]) -> u32 {
        match self.size() {
            1 => bytes[0].into(),
            2 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            _ => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
        }
    }

    #[inline]
    fn float(self, bytes: &[u8], normalized: bool) -> f32 {
        let bits = self.bits(bytes);
        let (value, largest) = match self {
            Self::F32 => return f32::from_bits(bits),
            Self::I8 => (f32::from(bits as i8), 127.0),
            Self::U8 => (bits as f32, 255.0),
            Self::I16 => (f32::from(bits as i16), 32767.0),
            Self::U16 => (bits as f32, 65535.0),
            Self::U32 => (bits as f32, u32::MAX as f32),
        };
        if normalized { (value / largest).max(-1.0) } else { value }
    }
}

impl Document<'_> {
    /// The number of components in each element of an accessor.
    pub fn width(&self, index: usize) -> Parsed<usize> {
        match item(&self.root.accessors, index, "accessor")?.shape.as_str() {
            "SCALAR" => Ok(1),
            "VEC2" => Ok(2),
            "VEC3" => Ok(3),
            "VEC4" => Ok(4),
            "MAT4" => Ok(16),
            other => Err(format!("accessor {index} has the type {other:?}, which cannot be used here")),
        }
    }

    /// An accessor of `N` components, as floats.
    pub fn floats<const N: usize, T: From<[f32; N]>>(&self, index: usize) -> Parsed<Vec<T>> {
        let normalized = item(&self.root.accessors, index, "accessor")?.normalized;
        self.floats_as(index, normalized)
    }

    /// The same, with integers scaled to a range of 1 or not, whatever the accessor says.
    pub fn floats_as<const N: usize, T: From<[f32; N]>>(&self, index: usize, normalized: bool) -> Parsed<Vec<T>> {
        self.read(index, N, |kind, bytes| {
            T::from(std::array::from_fn(|at| kind.float(&bytes[at * kind.size()..], normalized)))
        })
    }

    /// An accessor of unsigned integers.
    pub fn indices(&self, index: usize) -> Parsed<Vec<u32>> {
        let accessor = item(&self.root.accessors, index, "accessor")?;
        if matches!(Component::from_code(accessor.component_type), Ok(Component::I8 | Component::I16 | Component::F32))
        {
            return Err(format!("accessor {index} must hold unsigned integers"));
        }
        self.read(index, 1, Component::bits)
    }

    fn read<T>(&self, index: usize, width: usize, decode: impl Fn(Component, &[u8]) -> T) -> Parsed<Vec<T>> {
        let accessor = item(&self.root.accessors, index, "accessor")?;
        if self.width(index)? != width {
            return Err(format!("accessor {index} is {}, but {width} components are needed", accessor.shape));
        }
        #[cfg(feature = "draco")]
        if let Some(source) = accessor.draco {
            let values = self.draco(source.view).and_then(|it| it.read(source, width, &self.import.budget, decode));
            return values.within(format_args!("buffer view {}", source.view));
        }
        self.decode(accessor, width, decode).within(format_args!("accessor {index}"))
    }

    fn decode<T>(
        &self,
        accessor: &json::Accessor,
        width: usize,
        decode: impl Fn(Component, &[u8]) -> T,
    ) -> Parsed<Vec<T>> {
        let kind = Component::from_code(accessor.component_type)?;
        let (size, count) = (kind.size() * width, accessor.count);
        let stored =
            accessor.buffer_view.map(|view| self.elements(view, accessor.byte_offset, size, count)).transpose()?;
        if stored.is_none() && count > MOST_IMPLIED_ELEMENTS {
            return Err(format!("it has {count} elements and no data; the most is {MOST_IMPLIED_ELEMENTS}"));
        }
        // Each reading counts, as any number of things can refer to the same bytes.
        let changed = accessor.sparse.as_ref().map_or(0, |sparse| sparse.count);
        if changed > count {
            return Err(format!("it has {changed} sparse elements, more than its count, {count}"));
        }
        self.import.budget.spend(Limit::DecompressedBytes, count.saturating_mul(size_of::<T>()))?;
        let mut values: Vec<T> = match stored {
            Some(elements) => elements.map(|bytes| decode(kind, bytes)).collect(),
            None => (0..count).map(|_| decode(kind, &[0; 64])).collect(),
        };
        if let Some(json::Sparse { count: changed, indices, values: new }) = &accessor.sparse {
            let index_kind = Component::from_code(indices.component_type)?;
            let places = self.elements(indices.buffer_view, indices.byte_offset, index_kind.size(), *changed)?;
            for (place, bytes) in places.zip(self.elements(new.buffer_view, new.byte_offset, size, *changed)?) {
                let place = index_kind.bits(place) as usize;
                *values
                    .get_mut(place)
                    .ok_or_else(|| format!("its sparse index {place} is not below its count, {count}"))? =
                    decode(kind, bytes);
            }
        }
        Ok(values)
    }

    fn elements(
        &self,
        view: usize,
        offset: usize,
        size: usize,
        count: usize,
    ) -> Parsed<impl ExactSizeIterator<Item = &[u8]>> {
        let (bytes, stride) = self.view(view)?;
        let stride = stride.filter(|&stride| stride > 0).unwrap_or(size);
        if stride < size {
            return Err(format!("its elements take {size} bytes, but buffer view {view} has a stride of {stride}"));
        }
        let end = count
            .checked_sub(1)
            .map_or(0, |last| last.saturating_mul(stride).saturating_add(size).saturating_add(offset));
        if end > bytes.len() {
            return Err(format!("its {count} elements end at byte {end}, but buffer view {view} has {}", bytes.len()));
        }
        Ok((0..count).map(move |at| &bytes[offset + at * stride..][..size]))
    }
}
