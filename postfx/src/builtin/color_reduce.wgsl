var<uniform> levels: f32 = 4.0;

fn effect(in: Pixel) -> vec4f {
    let steps = max(levels, 1.0);
    return vec4f(floor(in.color.rgb * steps + 0.5) / steps, in.color.a);
}
