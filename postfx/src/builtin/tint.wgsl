var<uniform> color: vec3f = vec3f(1.0);

fn effect(in: Pixel) -> vec4f {
    return vec4f((in.color.r + in.color.g + in.color.b) / 3.0 * to_srgb(color), in.color.a);
}
