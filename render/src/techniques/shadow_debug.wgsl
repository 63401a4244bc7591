var atlas: texture_2d<f32>;

@fragment
fn fragment(in: ChiaroScreen) -> @location(0) vec4f {
    let depth = textureLoad(atlas, vec2i(in.uv * vec2f(textureDimensions(atlas))), 0).x;
    // The depths of a perspective map crowd just below 1, which the logarithm spreads out.
    let tone = saturate(-log2(max(1.0 - depth, 1e-9)) / 32.0 + depth * 0.3);
    return vec4f(vec3f(tone * tone), 1.0);
}
