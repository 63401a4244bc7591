// The start of every pass, and exposure, tone mapping and the background.

fn chiaro_grade(stored: vec4f) -> vec4f {
#if GRADED
#if SPREAD
    // Effects have spread light past the edges of what covers it, so alpha says nothing about its brightness.
    let coverage = 1.0;
#else
    // The curve is for the colour of a surface, not for that colour thinned by its coverage.
    let coverage = select(1.0, stored.a, stored.a > 0.0);
#endif
    var color = chiaro_tone_map(stored.rgb * (screen.chiaro_exposure / coverage));
#if CLIPPED
    color = min(color, vec3f(1.0));
#endif
    return vec4f(color * coverage, stored.a);
#else
    return stored;
#endif
}

fn chiaro_backed(color: vec4f) -> vec4f {
    return color + screen.chiaro_background * (1.0 - saturate(color.a));
}

// One pixel of the source, which is the mean of its supersamples.
fn chiaro_stage0(at: vec2f) -> vec4f {
    let first = vec2i(at + screen.chiaro_origin) * FACTOR;
    var sum = vec4f(0.0);
    for (var row = 0; row < FACTOR; row++) {
        for (var column = 0; column < FACTOR; column++) {
            var texel = textureLoad(chiaro_source, first + vec2i(column, row), 0);
#if UNCHECKED
            texel = chiaro_finite(texel);
#endif
#if GRADES_FIRST
            texel = chiaro_grade(texel);
#endif
            sum += texel;
        }
    }
    return sum / f32(FACTOR * FACTOR);
}
