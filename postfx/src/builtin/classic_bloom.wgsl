var<uniform> threshold: f32 = 2.4;
var<uniform> radius: f32 = 20.0;
var<uniform> strength: f32 = 1.0;

fn across(in: Pixel) -> vec4f {
    return chiaro_tent(chiaro_source, in.position, vec2f(1.0, 0.0), radius, threshold);
}

fn effect(in: Pixel) -> vec4f {
    return in.color + vec4f(strength * chiaro_tent(chiaro_helper, in.position, vec2f(0.0, 1.0), radius, 0.0).rgb, 0.0);
}
