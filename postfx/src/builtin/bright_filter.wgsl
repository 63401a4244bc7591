var<uniform> threshold: f32 = 2.4;

fn effect(in: Pixel) -> vec4f {
    return chiaro_bright(in.color, threshold);
}
