// Copies a premultiplied picture, texel for texel.

var picture: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0.0, 1.0);
}

@fragment
fn fragment(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let color = textureLoad(picture, vec2i(pixel.xy), 0);
#if ENCODE
    // Such a target blends its sRGB values, so it is those that are premultiplied. A glow is brighter than its alpha.
    let cover = max(max(color.r, color.g), max(color.b, max(color.a, 1e-6)));
    let light = color.rgb / cover;
    let encoded = select(1.055 * pow(light, vec3f(1.0 / 2.4)) - 0.055, 12.92 * light, light < vec3f(0.0031308));
    return vec4f(cover * encoded, color.a);
#else
    return color;
#endif
}
