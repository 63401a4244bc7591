// Eye-dome lighting, after Christian Boucheny's method. Differences in depth are measured against the distance between
// the samples, so the shading is the same at any scale, image size and projection.

var<uniform> strength: f32 = 1.0;
var<uniform> radius: f32 = 2.0;

const DIRECTIONS = 8;
// A step in depth counts for no more than this slope, so that what lies behind an edge is dark but not black.
const STEEPEST = 8.0;

fn effect(in: Pixel) -> vec4f {
    let depth = depth_at(in.uv);
    let reach = max(radius, 1.0);
    let pixel_size = 2.0 * (screen.chiaro_half_size.y + screen.chiaro_slope.y * depth) / screen.size.y;
    var sum = 0.0;
    for (var index = 0; index < DIRECTIONS; index++) {
        let angle = f32(index) * (6.2831853 / f32(DIRECTIONS));
        let offset = round(vec2f(cos(angle), sin(angle)) * reach);
        let rise = depth - depth_at(in.uv + offset / screen.size);
        sum += clamp(rise / (pixel_size * length(offset)), 0.0, STEEPEST);
    }
    let shade = exp(-0.5 * strength * sum / f32(DIRECTIONS));
    return vec4f(in.color.rgb * select(1.0, shade, depth < screen.far), in.color.a);
}
