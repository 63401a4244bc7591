// Gives points and lines a width in pixels.

// Moves a clip position by a number of pixels.
fn chiaro_shifted(clip: vec4f, pixels: vec2f) -> vec4f {
    return vec4f(clip.xy + pixels * 2.0 / view.size * clip.w, clip.zw);
}

#if POINTS || RIBBON
fn chiaro_half_width() -> f32 {
    return max(bitcast<f32>(chiaro_value_row(CHIARO_STATE_ROW).y), 0.0) * view.pixel_scale / 2.0;
}
#endif

#if POINTS
// A corner of a point of radius 1, in the zigzag order of a strip. Four corners make a square.
fn chiaro_point_corner(vertex: u32) -> vec2f {
    let turn = 6.2831853 / f32(chiaro_object.corners);
    let angle = (f32(vertex / 2u) + 0.5) * select(turn, -turn, (vertex & 1u) == 1u);
    let corner = vec2f(cos(angle), sin(angle));
    // The polygon gets the area of the disc.
    return select(corner * sqrt(turn / sin(turn)), sign(corner), chiaro_object.corners == 4u);
}
#endif

#if RIBBON
// The direction in the picture from one clip position to another, wherever they lie.
fn chiaro_heading(start: vec4f, end: vec4f) -> vec2f {
    let step = (end.xy * start.w - start.xy * end.w) * view.size;
    let largest = max(max(abs(step.x), abs(step.y)), 1e-30);
    return chiaro_direction(vec3f(step / largest, 0.0)).xy;
}

// The offset of one of a segment's four corners from its end of the segment, for a half width of 1.
fn chiaro_ribbon_corner(vertex: u32, here: vec4f, other: vec4f, beyond: vec4f, goes_on: bool) -> vec2f {
    let outwards = chiaro_heading(other, here);
    let onwards = chiaro_heading(here, beyond);
    let straightness = 1.0 + dot(outwards, onwards);
    // A mitre, unless it would be longer than the line is wide.
    let mitred = goes_on && straightness > 0.5;
    let along = select(outwards, (outwards + onwards) / max(straightness, 0.5), mitred);
    // Even corners are on the left of the line as it runs.
    let side = select(-1.0, 1.0, ((vertex ^ (vertex >> 1u)) & 1u) == 1u);
    var offset = vec2f(-along.y, along.x) * side;
#if SQUARE_CAPS
    offset += outwards;
#endif
    return offset;
}
#endif
