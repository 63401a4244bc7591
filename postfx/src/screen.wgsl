// One triangle that covers the viewport, at the far plane.

struct ChiaroScreen {
    @builtin(position) pixel: vec4f,
    // (0, 0) at the top left of the viewport.
    @location(0) uv: vec2f,
}

@vertex
fn chiaro_cover_screen(@builtin(vertex_index) index: u32) -> ChiaroScreen {
    let uv = vec2f(f32(index & 2u), f32((index & 1u) * 2u));
    return ChiaroScreen(vec4f(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 1.0, 1.0), uv);
}
