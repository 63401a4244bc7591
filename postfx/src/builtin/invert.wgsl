fn effect(in: Pixel) -> vec4f {
    return vec4f(1.0 - in.color.rgb, in.color.a);
}
