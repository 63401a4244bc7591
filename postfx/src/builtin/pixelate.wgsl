var<uniform> size: f32 = 8.0;

fn shift(position: vec2f) -> vec2f {
    let side = max(round(size), 1.0);
    return floor(position / side) * side + floor(side / 2.0);
}

fn effect(in: Pixel) -> vec4f {
    return in.color;
}
