var<uniform> start: f32 = 0.4;
var<uniform> end: f32 = 1.0;
var<uniform> color: vec3f;

fn effect(in: Pixel) -> vec4f {
    let share = saturate((length(in.uv * 2.0 - 1.0) - start) / max(end - start, 1e-6));
    return vec4f(mix(in.color.rgb, to_srgb(color), share), in.color.a);
}
