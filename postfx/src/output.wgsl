// The last pass of a view: exposure, tone mapping, averaging of supersamples, and the background.

struct Settings {
    background: vec4f,
    exposure: f32,
}
var<uniform> settings: Settings;
var picture: texture_2d<f32>;

fn finished(texel: vec2i) -> vec4f {
    let stored = textureLoad(picture, texel, 0);
#if GRADED
    // The curve is for the colour of a surface, not for that colour thinned by its coverage.
    let coverage = select(1.0, stored.a, stored.a > 0.0);
    // A NaN fails the comparison, and so becomes black.
    let light = select(vec3f(0.0), min(stored.rgb, vec3f(65504.0)), stored.rgb > vec3f(0.0));
    var color = chiaro_tone_map(light * (settings.exposure / coverage));
#if CLIPPED
    color = min(color, vec3f(1.0));
#endif
    return vec4f(color * coverage, stored.a);
#else
    return stored;
#endif
}

@fragment
fn fragment(in: ChiaroScreen) -> @location(0) vec4f {
    let first = vec2i(in.pixel.xy) * FACTOR;
    var sum = vec4f(0.0);
    for (var row = 0; row < FACTOR; row++) {
        for (var column = 0; column < FACTOR; column++) {
            sum += finished(first + vec2i(column, row));
        }
    }
    let mean = sum / f32(FACTOR * FACTOR);
    return mean + settings.background * (1.0 - mean.a);
}
