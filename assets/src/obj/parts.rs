//! Sorts the faces, lines and points of an OBJ file by group and material.

use std::collections::HashMap;

use glam::Vec3;

use super::library::Library;
use super::numbering::{Index, Uses, place};
use super::part::{Corner, Kind, Part};
use super::pools::Pools;
use super::statements::{self, name};
use crate::budget::Limit;
use crate::error::Parsed;
use crate::import::Import;
use crate::mesh::Triangulator;
use crate::number::integer;
use crate::text::{self, quoted};

#[derive(Default)]
pub struct Parts {
    pub list: Vec<Part>,
    /// The names of objects and groups.
    pub groups: Vec<String>,
    /// The names of materials.
    pub materials: Vec<String>,
    /// For each position in each smoothing group, the sum of the normals around it.
    pub smoothed: Vec<Vec3>,
}

impl Parts {
    pub fn read(text: &[u8], pools: &Pools, library: &mut Library, import: &Import<'_>) -> Parsed<Self> {
        let mut reader = Reader {
            pools,
            import,
            parts: Self { groups: vec![String::new()], ..Self::default() },
            state: State::default(),
            known: Known::default(),
            vertices: Uses::new(pools.positions.len()),
            smoothing: Uses::new(pools.positions.len()),
            triangulator: Triangulator::default(),
            corners: Vec::new(),
        };
        statements::each(text, |_, keyword, arguments| match keyword {
            b"mtllib" => library.add(arguments, import),
            _ => reader.take(keyword, arguments),
        })?;
        Ok(reader.parts)
    }
}

/// What earlier statements have set.
#[derive(Default)]
struct State {
    /// How many of each have been passed, which negative indices count back from.
    positions: usize,
    uvs: usize,
    normals: usize,
    object: usize,
    group: usize,
    material: Option<usize>,
    smoothing_group: Option<u32>,
    /// Where the last thing went.
    part: usize,
}

/// Places in the lists of [`Parts`].
#[derive(Default)]
struct Known {
    groups: HashMap<(usize, String), usize>,
    materials: HashMap<String, usize>,
    parts: HashMap<(usize, Option<usize>, Kind), usize>,
}

struct Reader<'a> {
    pools: &'a Pools,
    import: &'a Import<'a>,
    parts: Parts,
    state: State,
    known: Known,
    /// By part, UV and normal.
    vertices: Uses<(Index, Option<Index>, Option<Index>)>,
    /// By smoothing group.
    smoothing: Uses<u32>,
    triangulator: Triangulator,
    /// Those of the current statement.
    corners: Vec<Corner>,
}

impl Reader<'_> {
    fn take(&mut self, keyword: &[u8], arguments: &[u8]) -> Parsed<()> {
        let (state, known, parts) = (&mut self.state, &mut self.known, &mut self.parts);
        match keyword {
            b"v" => state.positions += 1,
            b"vt" => state.uvs += 1,
            b"vn" => state.normals += 1,
            b"f" | b"fo" => return self.read_corners(arguments).and_then(|()| self.add_face()),
            b"l" => return self.read_corners(arguments).and_then(|()| self.add_marks(Kind::Lines, 2)),
            b"p" => return self.read_corners(arguments).and_then(|()| self.add_marks(Kind::Points, 1)),
            b"o" | b"g" => {
                state.object += usize::from(keyword == b"o");
                let key = (state.object, name(arguments));
                state.group = place(&mut known.groups, &mut parts.groups, key, |key| key.1.clone());
                return self.import.budget.allow(Limit::Nodes, known.groups.len() as u64);
            }
            b"usemtl" => {
                state.material =
                    Some(place(&mut known.materials, &mut parts.materials, name(arguments), String::clone));
                return self.import.budget.allow(Limit::Nodes, known.materials.len() as u64);
            }
            b"s" => {
                state.smoothing_group = match text::split_word(arguments).0.to_ascii_lowercase().as_slice() {
                    b"" | b"0" | b"off" | b"null" => None,
                    word => Some(integer(word).unwrap_or(1) as u32),
                }
            }
            b"curv" | b"curv2" | b"surf" => self.import.warn("free-form curves and surfaces are left out"),
            // Details of those, and hints for other renderers.
            b"vp" | b"cstype" | b"deg" | b"bmat" | b"step" | b"parm" | b"trim" | b"hole" | b"scrv" | b"sp" | b"end"
            | b"con" | b"mg" | b"bevel" | b"c_interp" | b"d_interp" | b"lod" | b"ctech" | b"stech" | b"usemap" => {}
            _ => self.import.warn(format_args!("the statement {} is not known, and is ignored", quoted(keyword))),
        }
        Ok(())
    }

    fn read_corners(&mut self, arguments: &[u8]) -> Parsed<()> {
        self.corners.clear();
        let Pools { positions, uvs, normals, .. } = self.pools;
        for word in text::words(text::uncommented(arguments)) {
            let mut fields = word.splitn(3, |&byte| byte == b'/');
            let position = index(fields.next().unwrap_or_default(), self.state.positions, positions.len(), "vertex")?;
            let mut optional = |passed, count, kind| match fields.next() {
                None | Some(b"" | b"0") => Ok(None),
                // Exporters write these indices even when they are told to leave the list out.
                Some(field) if count == 0 => integer(field).map(|_| None),
                Some(field) => index(field, passed, count, kind).map(|at| Some(Index::new(at))),
            };
            let uv = optional(self.state.uvs, uvs.len(), "texture coordinate")?;
            let normal = optional(self.state.normals, normals.len(), "normal")?;
            let normal = normal.filter(|&at| normals[at.get()] != Vec3::ZERO);
            self.corners.push(Corner { position, uv, normal });
            self.import.budget.allow(Limit::Vertices, self.corners.len() as u64)?;
        }
        Ok(())
    }

    fn add_face(&mut self) -> Parsed<()> {
        if self.corners.len() < 3 {
            self.import.warn("faces with fewer than 3 corners are left out");
            return Ok(());
        }
        let mut kind = Kind::Surface;
        if self.corners.iter().any(|corner| corner.normal.is_none()) {
            match self.state.smoothing_group {
                Some(group) => self.smooth(group),
                None => kind = Kind::Facets,
            }
        }
        let mut triangulator = std::mem::take(&mut self.triangulator);
        let cut = triangulator.cut(self.corners.len(), |at| self.position(at), self.import)?;
        self.add(kind, cut.iter().map(|&at| at as usize))?;
        self.triangulator = triangulator;
        Ok(())
    }

    /// Adds the face's normal to its corners, by its angle at each, so that small faces count as much as large ones.
    fn smooth(&mut self, group: u32) {
        let (count, origin) = (self.corners.len(), self.position(0).as_dvec3());
        let from_origin = |at| self.position(at).as_dvec3() - origin;
        let area: glam::DVec3 = (2..count).map(|at| from_origin(at - 1).cross(from_origin(at))).sum();
        let normal = area.normalize_or_zero().as_vec3();
        for at in 0..count {
            let edge = |step| (self.position((at + step) % count) - self.position(at)).normalize_or_zero();
            let angle = edge(1).dot(edge(count - 1)).clamp(-1.0, 1.0).acos();
            let smoothed = &mut self.parts.smoothed;
            let number = self.smoothing.number(self.corners[at].position, group, smoothed.len());
            smoothed.resize(smoothed.len().max(number as usize + 1), Vec3::ZERO);
            smoothed[number as usize] += normal * angle;
            self.corners[at].normal = Some(Index::new(number.saturating_add(self.pools.normals.len() as u32)));
        }
    }

    /// Adds each run of `each` corners as a point or a segment.
    fn add_marks(&mut self, kind: Kind, each: usize) -> Parsed<()> {
        let runs = (self.corners.len() + 1).saturating_sub(each);
        self.add(kind, (0..runs).flat_map(|first| first..first + each))
    }

    fn add(&mut self, kind: Kind, corners: impl Iterator<Item = usize>) -> Parsed<()> {
        let State { group, material, .. } = self.state;
        let list = &mut self.parts.list;
        for at in corners {
            if list.get(self.state.part).is_none_or(|it| (it.group, it.material, it.kind) != (group, material, kind)) {
                let new = |_: &_| Part { group, material, kind, vertices: Vec::new(), indices: Vec::new() };
                self.state.part = place(&mut self.known.parts, list, (group, material, kind), new);
                self.import.budget.allow(Limit::Nodes, list.len() as u64)?;
            }
            let (part, mut corner) = (&mut list[self.state.part], self.corners[at]);
            if kind != Kind::Surface {
                corner.normal = None;
            }
            let used = (Index::new(self.state.part as u32), corner.uv, corner.normal);
            let number = self.vertices.number(corner.position, used, part.vertices.len());
            if number as usize == part.vertices.len() {
                self.import.budget.spend(Limit::Vertices, 1)?;
                part.vertices.push(corner);
            }
            part.indices.push(number);
        }
        Ok(())
    }

    fn position(&self, corner: usize) -> Vec3 {
        self.pools.positions[self.corners[corner].position as usize]
    }
}

/// An index from 1, or back from the last of the `passed` items, as one from 0.
fn index(field: &[u8], passed: usize, count: usize, kind: &str) -> Parsed<u32> {
    let number = integer(field)?;
    let (index, among) = if number < 0 { (passed as i64 + number, passed) } else { (number - 1, count) };
    let index = u32::try_from(index).ok().filter(|&index| (index as usize) < count);
    index.ok_or_else(|| format!("there is no {kind} {number}; they count from 1, and there are {among}"))
}
