//! Vertex data, shape builders, operations on them, bounds and rays.
