// The start of every pass, and exposure, tone mapping and the background.

#if UNMAPPED
// The part of the source that the curve must not change, and its coverage. It is laid out as the source is.
var chiaro_unmapped: texture_2d<f32>;
#endif

fn chiaro_unmapped_texel(texel: vec2i) -> vec4f {
#if UNMAPPED
    return chiaro_finite(textureLoad(chiaro_unmapped, texel, 0));
#else
    return vec4f(0.0);
#endif
}

// The mean of that part over the supersamples of one pixel.
fn chiaro_unmapped_at(at: vec2f) -> vec4f {
    var sum = vec4f(0.0);
#if UNMAPPED
    let first = vec2i(at + screen.chiaro_origin) * FACTOR;
    for (var index = 0; index < FACTOR * FACTOR; index++) {
        sum += chiaro_unmapped_texel(first + vec2i(index % FACTOR, index / FACTOR));
    }
#endif
    return sum / f32(FACTOR * FACTOR);
}

fn chiaro_map_light(stored: vec4f) -> vec3f {
#if SPREAD
    // Effects have spread light past the edges of what covers it, so alpha says nothing about its brightness.
    let coverage = 1.0;
#else
    // The curve is for the colour of a surface, not for that colour thinned by its coverage.
    let coverage = select(1.0, stored.a, stored.a > 0.0);
#endif
    return chiaro_clipped(chiaro_tone_map(stored.rgb * (screen.chiaro_exposure / coverage))) * coverage;
}

fn chiaro_clipped(color: vec3f) -> vec3f {
#if CLIPPED
    return min(color, vec3f(1.0));
#else
    return color;
#endif
}

fn chiaro_grade(stored: vec4f, unmapped: vec4f) -> vec4f {
#if UNMAPPED
    // An effect may have taken some of that part away.
    let kept = min(unmapped, stored);
    let coverage = select(1.0, kept.a, kept.a > 0.0);
    let shown = chiaro_clipped(kept.rgb * (screen.chiaro_exposure / coverage)) * coverage;
    return vec4f(chiaro_map_light(stored - kept) + shown, stored.a);
#else if GRADED
    return vec4f(chiaro_map_light(stored), stored.a);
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
            texel = chiaro_grade(texel, chiaro_unmapped_texel(first + vec2i(column, row)));
#endif
            sum += texel;
        }
    }
    return sum / f32(FACTOR * FACTOR);
}
