//! STL, as text or binary. Its normals are often wrong and say no more than the corners do, so they are not read.

use std::ops::Range;

use chiaro_core::Color;
use chiaro_geometry::GeometryData;
use chiaro_scene::{Mesh, Scene};
use glam::{DVec3, Vec3};

use crate::budget::Limit;
use crate::error::{Parsed, Within};
use crate::import::Import;
use crate::mesh::{self, Triangulator, sides};
use crate::number::Numbers;
use crate::origin::Positions;
use crate::text::{self, Lines, quoted};

const TITLE_BYTES: usize = 80;
const HEADER_BYTES: usize = TITLE_BYTES + 4;
const FACET_BYTES: usize = 50;

/// The scene and its origin.
pub fn load(file: &[u8], import: &Import<'_>) -> Parsed<(Scene, Vec3)> {
    if is_text(file) { load_text(&text::unmarked(file), import) } else { load_binary(file, import) }
}

/// Binary files often begin with `solid` too, but the top byte of their count is one that text does not have.
fn is_text(file: &[u8]) -> bool {
    let start = text::unmarked(&file[..file.len().min(4096)]);
    let says_solid = text::split_word(&start).0.to_ascii_lowercase().starts_with(b"solid");
    let has_count = file.get(HEADER_BYTES - 1).is_some_and(|&top| top < b'\t');
    let has_facet = text::words(&start).any(|word| word.eq_ignore_ascii_case(b"endloop"));
    !has_binary_length(file) && (has_facet || says_solid && !has_count)
}

/// Whether the file is exactly as long as a binary one with its count of triangles.
pub fn has_binary_length(file: &[u8]) -> bool {
    declared_count(file).is_some_and(|count| count * FACET_BYTES as u64 == (file.len() - HEADER_BYTES) as u64)
}

fn declared_count(file: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*file.get(TITLE_BYTES..)?.first_chunk()?).into())
}

fn load_binary(file: &[u8], import: &Import<'_>) -> Parsed<(Scene, Vec3)> {
    let declared = declared_count(file).ok_or("it is not an STL file, or is cut short within its header")?;
    let (present, odd_bytes) = file[HEADER_BYTES..].as_chunks::<FACET_BYTES>();
    if declared > present.len() as u64 {
        let found = present.len();
        return Err(format!("as binary STL it declares {declared} triangles, but holds {found}; is it cut short?"));
    }
    // Exporters that write to a stream cannot go back to fill in the count.
    let facets = if declared == 0 && odd_bytes.is_empty() { present } else { &present[..declared as usize] };
    if facets.len() as u64 != declared {
        import.warn(format_args!("it declares no triangles, but holds {}, which are read", facets.len()));
    } else if facets.len() < present.len() {
        import.warn(format_args!("what follows the {declared} triangles that it declares is ignored"));
    }
    import.budget.spend(Limit::Vertices, 3 * facets.len()).within(format_args!("its {} triangles", facets.len()))?;

    let mut positions = Vec::with_capacity(3 * facets.len());
    for facet in facets {
        for corner in facet[12..48].as_chunks::<4>().0.as_chunks::<3>().0 {
            positions.push(Vec3::from(corner.map(f32::from_le_bytes)));
        }
    }
    let (positions, origin) = Positions::from(positions).finish()?;
    let data = GeometryData::triangles(positions);
    let palette = Palette::of(&file[..TITLE_BYTES]);
    let marks = || facets.iter().map(|facet| u16::from_le_bytes([facet[48], facet[49]]));
    let first = marks().next().unwrap_or(0);
    let has_one_color = marks().all(|mark| palette.own_color(mark) == palette.own_color(first));
    let mesh = if has_one_color {
        // Colour bits that are zero throughout are a field left unset, not black.
        let color = if first & !TOP_BIT == 0 { palette.whole() } else { palette.color(first) };
        Mesh::new(mesh::geometry(data, import)?, mesh::surface(color))
    } else {
        let mut colors = Vec::with_capacity(3 * facets.len());
        colors.extend(marks().flat_map(|mark| [palette.color(mark).rgb().extend(1.0); 3]));
        mesh::plain(data.with_colors(colors), import)?
    };
    let meshes = sides::mend(vec![((), mesh)], !has_one_color)?.into_iter().map(|((), mesh)| mesh).collect();
    let mut scene = Scene::new();
    mesh::add(&mut scene, "", meshes, origin, &import.budget)?;
    Ok((scene, origin))
}

const TOP_BIT: u16 = 0x8000;

/// The conventions for a colour in a facet's spare 16 bits.
enum Palette {
    /// The title gives the colour of the whole. A clear top bit marks a facet's own, with red in the low bits.
    Magics(Color),
    /// The title is like that of Magics, but its colours mean nothing. A set top bit marks a colour, with red in the
    /// low bits.
    MeshLab,
    /// A set top bit marks a colour, with blue in the low bits.
    VisCam,
}

impl Palette {
    fn of(title: &[u8]) -> Self {
        let color = title.windows(6).position(|window| window == b"COLOR=").map(|at| &title[at + 6..]);
        match color {
            // MeshLab writes three bytes and a space where Magics has four bytes and a comma.
            Some([_, _, _, rest @ ..]) if rest.starts_with(b" MATERIAL=") => Self::MeshLab,
            Some(&[red, green, blue, ..]) => Self::Magics(Color::srgb8([red, green, blue, 255])),
            _ => Self::VisCam,
        }
    }

    fn whole(&self) -> Color {
        if let Self::Magics(color) = self { *color } else { mesh::PLAIN_SURFACE }
    }

    /// In five bits each.
    fn own_color(&self, mark: u16) -> Option<[u16; 3]> {
        let shifts = if let Self::VisCam = self { [10, 5, 0] } else { [0, 5, 10] };
        let top_bit = if let Self::Magics(_) = self { 0 } else { TOP_BIT };
        (mark & TOP_BIT == top_bit).then(|| shifts.map(|shift| mark >> shift & 31))
    }

    fn color(&self, mark: u16) -> Color {
        let byte = |bits: u16| (bits * 255 / 31) as u8;
        self.own_color(mark).map_or(self.whole(), |[r, g, b]| Color::srgb8([byte(r), byte(g), byte(b), 255]))
    }
}

fn load_text(text: &[u8], import: &Import<'_>) -> Parsed<(Scene, Vec3)> {
    let mut reader = TextReader {
        import,
        positions: Positions::default(),
        solids: Vec::new(),
        numbers: Numbers::default(),
        triangulator: Triangulator::default(),
        solid: None,
        outline: Vec::new(),
    };
    let mut lines = Lines::new(text);
    while let Some(line) = lines.next() {
        reader.read_line(line).within(format_args!("line {}", lines.number))?;
    }
    if reader.solid.is_some() {
        return Err(format!("it ends at line {} without `endsolid`; is it cut short?", lines.number));
    }
    let (positions, origin) = reader.positions.finish()?;
    let mut scene = Scene::new();
    for (name, range) in reader.solids {
        let mesh = mesh::plain(GeometryData::triangles(positions[range].iter().copied()), import)?;
        mesh::add(&mut scene, &name, vec![mesh], origin, &import.budget)?;
    }
    Ok((scene, origin))
}

struct TextReader<'a> {
    import: &'a Import<'a>,
    /// The corners of the triangles of all solids.
    positions: Positions,
    /// The name of each solid that has ended, and where its positions are.
    solids: Vec<(String, Range<usize>)>,
    numbers: Numbers,
    triangulator: Triangulator,
    /// The name of the solid that is open.
    solid: Option<String>,
    /// The corners of the facet that is open.
    outline: Vec<DVec3>,
}

impl TextReader<'_> {
    /// Some exporters put a whole facet, or the whole file, on one line.
    fn read_line(&mut self, mut rest: &[u8]) -> Parsed<()> {
        loop {
            let word;
            (word, rest) = text::split_word(rest);
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            if matches!(word, [] | [b'#', ..]) {
                return Ok(());
            } else if is("vertex") {
                let position = self.vector(&mut rest)?;
                self.outline.push(position);
            } else if is("normal") || is("color") {
                self.vector(&mut rest)?;
            } else if is("endloop") || is("endfacet") || is("facet") {
                self.end_facet()?;
            } else if is("endsolid") || is("end") && text::split_word(rest).0.eq_ignore_ascii_case(b"solid") {
                take_name(&mut rest);
                self.end_solid()?;
            } else if word.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(b"solid")) {
                self.end_solid()?;
                self.solid = Some(text::string(take_name(&mut rest)).into());
            } else if !(is("outer") || is("loop") || is("end")) {
                return Err(format!("{} is not a word of STL", quoted(word)));
            }
        }
    }

    fn vector(&mut self, rest: &mut &[u8]) -> Parsed<DVec3> {
        let mut vector = DVec3::ZERO;
        for axis in 0..3 {
            let word;
            (word, *rest) = text::split_word(rest);
            if word.is_empty() {
                return Err(format!("it has {axis} numbers, but needs 3"));
            }
            vector[axis] = self.numbers.read(word)?;
        }
        Ok(vector)
    }

    fn end_facet(&mut self) -> Parsed<()> {
        match self.outline.len() {
            0 => return Ok(()),
            count @ 1..3 => return Err(format!("a facet has {count} vertices, but needs 3")),
            _ => {}
        }
        let from_first = |at: usize| (self.outline[at] - self.outline[0]).as_vec3();
        let corners = self.triangulator.cut(self.outline.len(), from_first, self.import)?;
        self.import.budget.spend(Limit::Vertices, corners.len())?;
        for &corner in corners {
            self.positions.push(self.outline[corner as usize]);
        }
        self.solid.get_or_insert_default();
        self.outline.clear();
        Ok(())
    }

    fn end_solid(&mut self) -> Parsed<()> {
        self.end_facet()?;
        let start = self.solids.last().map_or(0, |(_, range)| range.end);
        let range = start..self.positions.len();
        if let Some(name) = self.solid.take().filter(|_| !range.is_empty()) {
            self.solids.push((name, range));
        }
        self.import.budget.allow(Limit::Nodes, self.solids.len() as u64)
    }
}

/// Takes a solid's name, which runs to the end of the line or to the first facet.
fn take_name<'a>(rest: &mut &'a [u8]) -> &'a [u8] {
    let whole = *rest;
    loop {
        let (word, after) = text::split_word(rest);
        let is_facet = word.eq_ignore_ascii_case(b"facet") && text::split_word(after).0.eq_ignore_ascii_case(b"normal");
        if word.is_empty() || is_facet || word.eq_ignore_ascii_case(b"endsolid") {
            return text::trim(&whole[..whole.len() - rest.len()]);
        }
        *rest = after;
    }
}
