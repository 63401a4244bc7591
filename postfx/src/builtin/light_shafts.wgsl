// The renderer marches through the shadow maps with these.
var<uniform> density: f32 = 0.03;
var<uniform> anisotropy: f32 = 0.4;
var<uniform> reach: f32 = 30.0;

fn effect(in: Pixel) -> vec4f {
    return in.color + vec4f(chiaro_denoised(chiaro_helper, in.position).rgb, 0.0);
}
