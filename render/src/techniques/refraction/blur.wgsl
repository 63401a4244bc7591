var sharper: texture_2d<f32>;
var sharper_sampler: sampler;

struct Twice {
    @location(0) level: vec4f,
    @location(1) own: vec4f,
}

fn tap(uv: vec2f, offset: vec2f) -> vec4f {
    return textureSampleLevel(sharper, sharper_sampler, uv + offset / vec2f(textureDimensions(sharper)), 0.0);
}

@fragment
fn fragment(in: ChiaroScreen) -> Twice {
#if HALVES
    let away = vec2f(0.75, -0.75);
    let color = (tap(in.uv, away.xx) + tap(in.uv, away.xy) + tap(in.uv, away.yx) + tap(in.uv, away.yy)) / 4.0;
#else
    let color = tap(in.uv, vec2f(0.0));
#endif
    return Twice(color, color);
}
