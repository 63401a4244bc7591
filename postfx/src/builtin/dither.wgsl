fn effect(in: Pixel) -> vec4f {
    // It rounds by itself, since the rounding of some drivers leans one way.
    return vec4f(floor(in.color.rgb * 255.0 + noise_at(in.position)) / 255.0, in.color.a);
}
