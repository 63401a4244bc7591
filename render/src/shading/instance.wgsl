// Where an instance gets its model matrix and its material's values.

// For draws of one node.
struct ChiaroObject {
    to_world: mat4x4f,
    color: vec4f,
    node: u32,
    // The corners of a point's polygon.
    corners: u32,
    // See `deform.wgsl`.
    first_pose_texel: u32,
    joint_count: u32,
    morph_count: u32,
    morph_stride: u32,
}
var<uniform> chiaro_object: ChiaroObject;

#if TABLE
var chiaro_table: texture_2d<u32>;
var<private> chiaro_first_row: u32;
var<private> chiaro_rows: array<vec4u, CHIARO_ROWS>;

fn chiaro_table_row(row: u32) -> vec4u {
    return textureLoad(chiaro_table, vec2u(row & 1023u, row >> 10u), 0);
}

fn chiaro_value_row(row: u32) -> vec4u {
    return chiaro_rows[row];
}
#else
var<uniform> chiaro_values: array<vec4u, CHIARO_ROWS>;

fn chiaro_value_row(row: u32) -> vec4u {
    return chiaro_values[row];
}
#endif

fn chiaro_begin_vertex(instance: ChiaroInstance) {
#if PER_DRAW
    model_matrix = chiaro_object.to_world;
#else
    model_matrix = transpose(mat4x4f(instance.chiaro_row0, instance.chiaro_row1, instance.chiaro_row2, vec4f(0.0, 0.0, 0.0, 1.0)));
#endif
#if !PER_DRAW && !PER_INSTANCE
    model_matrix = chiaro_object.to_world * model_matrix;
#endif
#if INSTANCE_COLORS && PER_DRAW
    instance_color = chiaro_object.color;
#else if INSTANCE_COLORS
    instance_color = instance.chiaro_color;
#endif
#if TABLE
    chiaro_first_row = instance.chiaro_tags.x;
    chiaro_fetch_rows(chiaro_first_row);
#endif
    chiaro_unpack_values();
}

#if SURFACES
struct ChiaroSurfaceOutput {
    @location(0) normal_and_distance: vec4f,
    // The node's index plus 1.
    @location(1) node: u32,
}
#endif
