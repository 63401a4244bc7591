var<uniform> factor: f32 = 1.0;

fn effect(in: Pixel) -> vec4f {
    return vec4f((in.color.rgb - 0.5) * factor + 0.5, in.color.a);
}
