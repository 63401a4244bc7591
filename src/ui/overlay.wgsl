// Turns a layer of premultiplied sRGB values into light.

var layer: texture_2d<f32>;

struct Corner {
    @builtin(position) pixel: vec4f,
    @location(0) uv: vec2f,
}

@vertex
fn vertex(@location(0) position: vec3f) -> Corner {
    return Corner(vec4f(position, 1.0), position.xy * vec2f(0.5, -0.5) + 0.5);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4f {
    let stored = saturate(textureLoad(layer, vec2i(corner.uv * vec2f(textureDimensions(layer))), 0));
    // An additive colour is brighter than its alpha.
    let alpha = max(max(stored.r, stored.g), max(stored.b, stored.a));
    let srgb = stored.rgb / max(alpha, 1e-6);
    return vec4f(select(pow((srgb + 0.055) / 1.055, vec3f(2.4)), srgb / 12.92, srgb < vec3f(0.04045)), alpha);
}
