//! The body of a PLY file, one record at a time.

use super::header::{Element, Encoding, Scalar};
use crate::budget::{Budget, Limit};
use crate::error::{Parsed, Within};
use crate::number::Numbers;
use crate::text::{self, Lines};

/// The numbers of one vertex, face or other item.
#[derive(Default)]
pub struct Record {
    numbers: Vec<f64>,
    /// Where each property starts among the numbers, and where the last one ends.
    starts: Vec<usize>,
    /// Whether its line of text went on past what the header declares.
    pub has_surplus: bool,
}

impl Record {
    pub fn value(&self, property: usize) -> f64 {
        self.numbers[self.starts[property]]
    }

    pub fn floats<const N: usize>(&self, properties: [usize; N]) -> [f32; N] {
        properties.map(|property| self.value(property) as f32)
    }

    pub fn list(&self, property: usize) -> &[f64] {
        &self.numbers[self.starts[property]..self.starts[property + 1]]
    }
}

/// A place in the body. A clone can come back to it.
#[derive(Clone)]
pub struct Records<'a> {
    encoding: Encoding,
    body: Lines<'a>,
    /// What is left of the current line of a text.
    line: &'a [u8],
    numbers: Numbers,
    budget: &'a Budget,
}

impl<'a> Records<'a> {
    pub fn new(encoding: Encoding, body: Lines<'a>, budget: &'a Budget) -> Self {
        Self { encoding, body, line: &[], numbers: Numbers::default(), budget }
    }

    pub fn is_at_end(&self) -> bool {
        text::trim(self.body.rest).is_empty()
    }

    /// Reads all records of an element, which must be the next.
    pub fn each(&mut self, element: &Element, mut take: impl FnMut(&Record) -> Parsed<()>) -> Parsed<()> {
        let mut record = Record::default();
        // Records with no properties take no room, so nothing bounds their count.
        for index in 0..if element.properties.is_empty() { 0 } else { element.count } {
            if let Err(cause) = self.read(element, &mut record).and_then(|()| take(&record)) {
                let error = Err(cause).within(format_args!("{} {index}", element.name));
                let is_text = self.encoding == Encoding::Text;
                return if is_text { error.within(format_args!("line {}", self.body.number)) } else { error };
            }
        }
        Ok(())
    }

    fn read(&mut self, element: &Element, record: &mut Record) -> Parsed<()> {
        if self.encoding == Encoding::Text {
            self.line = self.body.find(|line| !text::trim(line).is_empty()).ok_or("the file is cut short")?;
        }
        record.numbers.clear();
        record.starts.clear();
        for property in &element.properties {
            record.starts.push(record.numbers.len());
            let length = match property.length {
                Some(scalar) => self.length(scalar)?,
                None => 1,
            };
            for _ in 0..length {
                record.numbers.push(self.number(property.scalar)?);
            }
        }
        record.starts.push(record.numbers.len());
        record.has_surplus = !matches!(text::split_word(self.line).0, [] | [b'#', ..]);
        // Only faces have a reader that can do without what may be out of place.
        if record.has_surplus && element.name != "face" {
            return Err("it has more numbers than the header declares".into());
        }
        Ok(())
    }

    fn length(&mut self, scalar: Scalar) -> Parsed<usize> {
        let declared = self.number(scalar)?;
        let length = whole(declared).ok_or_else(|| format!("a list cannot have {declared} items"))?;
        if length > self.body.rest.len() + self.line.len() {
            return Err(format!("a list of {length} items does not fit in the file; is it cut short?"));
        }
        self.budget.allow(Limit::DecompressedBytes, length as u64 * 8).map(|()| length)
    }

    #[inline]
    fn number(&mut self, scalar: Scalar) -> Parsed<f64> {
        if self.encoding == Encoding::Text {
            let word;
            (word, self.line) = text::split_word(self.line);
            return match word {
                [] => Err("it has fewer numbers than the header declares".into()),
                _ => self.numbers.read(word),
            };
        }
        Ok(match scalar {
            Scalar::I8 => i8::from_le_bytes(self.bytes()?).into(),
            Scalar::U8 => u8::from_le_bytes(self.bytes()?).into(),
            Scalar::I16 => i16::from_le_bytes(self.bytes()?).into(),
            Scalar::U16 => u16::from_le_bytes(self.bytes()?).into(),
            Scalar::I32 => i32::from_le_bytes(self.bytes()?).into(),
            Scalar::U32 => u32::from_le_bytes(self.bytes()?).into(),
            Scalar::I64 => i64::from_le_bytes(self.bytes()?) as f64,
            Scalar::U64 => u64::from_le_bytes(self.bytes()?) as f64,
            Scalar::F32 => f32::from_le_bytes(self.bytes()?).into(),
            Scalar::F64 => f64::from_le_bytes(self.bytes()?),
        })
    }

    /// The next bytes, in little-endian order.
    #[inline]
    fn bytes<const N: usize>(&mut self) -> Parsed<[u8; N]> {
        let (&(mut bytes), rest) = self.body.rest.split_first_chunk::<N>().ok_or("the file is cut short")?;
        self.body.rest = rest;
        if self.encoding == Encoding::BigEndian {
            bytes.reverse();
        }
        Ok(bytes)
    }
}

/// A number that is whole and not negative.
#[inline]
pub fn whole(number: f64) -> Option<usize> {
    let whole = number as u32;
    (f64::from(whole) == number).then_some(whole as usize)
}
