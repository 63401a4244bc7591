var<uniform> factor: f32 = 1.0;

fn effect(in: Pixel) -> vec4f {
    let grey = dot(from_srgb(in.color.rgb), vec3f(0.2126, 0.7152, 0.0722));
    return vec4f(mix(to_srgb(vec3f(grey)), in.color.rgb, factor), in.color.a);
}
