// egui's triangles. Positions are pixels from the top left, and colours are premultiplied sRGB values.

// Left, top, right and bottom.
var<uniform> clip: vec4f;
var picture: texture_2d<f32>;

struct Corner {
    @builtin(position) pixel: vec4f,
    @location(0) uv: vec2f,
    @location(1) tint: vec4f,
}

@vertex
fn vertex(@location(0) position: vec3f, @location(1) uv: vec2f, @location(2) tint: vec4f) -> Corner {
    return Corner(vec4f((position.xy / view.size * 2.0 - 1.0) * vec2f(1.0, -1.0), 0.0, 1.0), uv, tint);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4f {
    let color = corner.tint * textureSample(picture, picture_sampler, corner.uv);
    if any(corner.pixel.xy < clip.xy) || any(corner.pixel.xy > clip.zw) {
        discard;
    }
    // Blending multiplies by alpha again. An additive colour has none, so it is given a trace.
    let alpha = max(color.a, 1.0 / 4096.0);
    return vec4f(color.rgb / alpha, alpha);
}
