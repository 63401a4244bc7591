var<uniform> a: f32 = 1.0;
var<uniform> b: f32 = 1.0;
var other: texture_2d<f32>;

fn effect(in: Pixel) -> vec4f {
    var added = sample_other_level(in.uv, 0.0);
#if !other_is_stage
    added = vec4f(added.rgb * added.a, added.a);
#endif
    return vec4f(a * in.color.rgb + b * added.rgb, max(in.color.a, added.a * saturate(b)));
}
