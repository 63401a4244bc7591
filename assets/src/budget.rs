//! Counts what one load has used against its limits.

use std::cell::Cell;

use chiaro_scene::Mesh;

use crate::Limits;
use crate::error::Parsed;

/// About what a built-in material takes in memory.
pub const MATERIAL_BYTES: usize = 2048;

/// One field of [`Limits`].
#[derive(Clone, Copy)]
pub enum Limit {
    Bytes,
    DecompressedBytes,
    Vertices,
    PolygonSteps,
    Nodes,
    Depth,
    ImagePixels,
    Pixels,
    Instances,
    DrawnVertices,
}

pub struct Budget {
    limits: Limits,
    spent: [Cell<u64>; Limit::DrawnVertices as usize + 1],
    exceeded: Cell<bool>,
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Self { limits, spent: Default::default(), exceeded: Cell::new(false) }
    }

    /// Adds to a total. Call it before allocating what it counts.
    pub fn spend(&self, limit: Limit, amount: impl TryInto<u64>) -> Parsed<()> {
        let spent = &self.spent[limit as usize];
        spent.set(spent.get().saturating_add(amount.try_into().unwrap_or(u64::MAX)));
        self.allow(limit, spent.get())
    }

    /// Counts one appearance of a mesh.
    pub fn spend_on_drawing(&self, mesh: &Mesh) -> Parsed<()> {
        let data = mesh.geometry.data();
        let corners = data.corner_count().max(1);
        let copies = mesh.instances.as_ref().map_or(1, |instances| instances.len());
        self.spend(Limit::DrawnVertices, (corners as u64).saturating_mul(copies as u64))
    }

    /// Checks an amount that stands alone.
    pub fn allow(&self, limit: Limit, amount: u64) -> Parsed<()> {
        if amount <= self.describe(limit).0 { Ok(()) } else { Err(self.refuse(limit)) }
    }

    pub fn left(&self, limit: Limit) -> u64 {
        self.describe(limit).0.saturating_sub(self.spent[limit as usize].get())
    }

    /// The error for going past a limit.
    #[cold]
    pub fn refuse(&self, limit: Limit) -> String {
        self.exceeded.set(true);
        let (most, unit, field) = self.describe(limit);
        format!("it goes past the limit of {most} {unit}; to allow that, raise `Limits::{field}`")
    }

    pub fn is_exceeded(&self) -> bool {
        self.exceeded.get()
    }

    fn describe(&self, limit: Limit) -> (u64, &'static str, &'static str) {
        let limits = &self.limits;
        match limit {
            Limit::Bytes => (limits.bytes, "bytes in all files", "bytes"),
            Limit::DecompressedBytes => (limits.decompressed_bytes, "decompressed bytes", "decompressed_bytes"),
            Limit::Vertices => (limits.vertices, "vertices", "vertices"),
            Limit::PolygonSteps => (limits.polygon_steps, "steps to cut concave polygons", "polygon_steps"),
            Limit::Nodes => (limits.nodes, "nodes", "nodes"),
            Limit::Depth => (limits.depth, "levels of nodes", "depth"),
            Limit::ImagePixels => (limits.image_pixels, "pixels in one image", "image_pixels"),
            Limit::Pixels => (limits.pixels, "pixels in all images", "pixels"),
            Limit::Instances => (limits.instances, "instances", "instances"),
            Limit::DrawnVertices => (limits.drawn_vertices, "vertices drawn", "drawn_vertices"),
        }
    }
}
