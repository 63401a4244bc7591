//! The header of a PLY file, which says what records follow.

use crate::error::{Parsed, Within};
use crate::number::integer;
use crate::text::{self, Lines, quoted};

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    fn named(name: &[u8]) -> Parsed<Self> {
        Ok(match name {
            b"char" | b"int8" => Self::I8,
            b"uchar" | b"uint8" => Self::U8,
            b"short" | b"int16" => Self::I16,
            b"ushort" | b"uint16" => Self::U16,
            b"int" | b"int32" => Self::I32,
            b"uint" | b"uint32" => Self::U32,
            b"int64" => Self::I64,
            b"uint64" => Self::U64,
            b"float" | b"float32" => Self::F32,
            b"double" | b"float64" => Self::F64,
            _ => return Err(format!("{} is not a type of PLY", quoted(name))),
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }
}

pub struct Property {
    pub name: String,
    pub scalar: Scalar,
    /// The type of its length, if it is a list.
    pub length: Option<Scalar>,
}

pub struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

impl Element {
    /// The place of the first single value with one of these names.
    pub fn value(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|it| it.length.is_none() && names.contains(&it.name.as_str()))
    }

    /// The places of several values, if it has them all.
    pub fn values<const N: usize>(&self, names: [&[&str]; N]) -> Option<[usize; N]> {
        let places = names.map(|names| self.value(names));
        places.iter().all(Option::is_some).then(|| places.map(Option::unwrap_or_default))
    }

    /// The place of the first list with one of these names.
    pub fn list(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|it| it.length.is_some() && names.contains(&it.name.as_str()))
    }

    /// The fewest bytes that its records can take.
    fn least_bytes(&self, encoding: Encoding) -> usize {
        let size = |it: &Property| if encoding == Encoding::Text { 2 } else { it.length.unwrap_or(it.scalar).size() };
        self.count.saturating_mul(self.properties.iter().map(size).sum())
    }
}

pub struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// The images that MeshLab and photogrammetry programs name in comments.
    pub textures: Vec<String>,
}

impl Header {
    /// The header and what follows it, which is long enough for the declared counts.
    pub fn read(file: &[u8]) -> Parsed<(Self, Lines<'_>)> {
        let mut lines = Lines::new(file);
        if !lines
            .find(|line| !text::trim(line).is_empty())
            .is_some_and(|it| text::trim(it).eq_ignore_ascii_case(b"ply"))
        {
            return Err("it is not a PLY file, as it does not begin with `ply`".into());
        }
        let ends_lines_with_cr = file[..file.len() - lines.rest.len()].ends_with(b"\r");
        let (mut header, mut encoding) = (Self { encoding: Encoding::Text, elements: vec![], textures: vec![] }, None);
        loop {
            let before = lines.rest;
            let line = lines.next().ok_or("its header has no `end_header`; is it cut short?")?;
            if text::trim(line).eq_ignore_ascii_case(b"end_header") {
                if ends_lines_with_cr {
                    // A line feed here is the first byte of the data.
                    lines.rest = before.get(line.len() + 1..).unwrap_or_default();
                }
                break;
            }
            header.read_line(line, &mut encoding).within(format_args!("line {}", lines.number))?;
        }
        header.encoding = encoding.ok_or("its header has no `format`")?;

        // The last line of a text needs no end.
        let mut left = lines.rest.len() + usize::from(header.encoding == Encoding::Text);
        for element @ Element { name, count, .. } in &header.elements {
            left = left.checked_sub(element.least_bytes(header.encoding)).ok_or_else(|| {
                format!("it declares {count} of the element {name:?}, more than it has room for; is it cut short?")
            })?;
        }
        Ok((header, lines))
    }

    fn read_line(&mut self, line: &[u8], encoding: &mut Option<Encoding>) -> Parsed<()> {
        let lower = line.to_ascii_lowercase();
        match *text::words(&lower).take(6).collect::<Vec<_>>() {
            [b"format", b"ascii", ..] => *encoding = Some(Encoding::Text),
            [b"format", b"binary_little_endian", ..] => *encoding = Some(Encoding::LittleEndian),
            [b"format", b"binary_big_endian", ..] => *encoding = Some(Encoding::BigEndian),
            [b"element", name, count] => {
                let count = usize::try_from(integer(count)?).map_err(|_| "a count cannot be negative")?;
                self.elements.push(Element { name: text::string(name).into(), count, properties: Vec::new() });
            }
            [b"property", b"list", length, scalar, name, ..] => self.add(name, scalar, Some(Scalar::named(length)?))?,
            [b"property", scalar, name, ..] => self.add(name, scalar, None)?,
            [b"format" | b"element" | b"property", ..] => return Err(format!("{} is not valid PLY", quoted(line))),
            [b"comment", b"texturefile", _, ..] => {
                let name = text::split_word(text::split_word(line).1).1;
                self.textures.push(text::string(text::trim(name)).into());
            }
            // Besides `comment` and `obj_info`, old exporters write remarks with no keyword.
            _ => {}
        }
        Ok(())
    }

    fn add(&mut self, name: &[u8], scalar: &[u8], length: Option<Scalar>) -> Parsed<()> {
        let element = self.elements.last_mut().ok_or("a property comes before any element")?;
        element.properties.push(Property { name: text::string(name).into(), scalar: Scalar::named(scalar)?, length });
        Ok(())
    }
}
