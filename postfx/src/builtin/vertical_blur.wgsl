var<uniform> radius: f32 = 20.0;

fn effect(in: Pixel) -> vec4f {
    return chiaro_tent(chiaro_source, in.position, vec2f(0.0, 1.0), radius, 0.0);
}
