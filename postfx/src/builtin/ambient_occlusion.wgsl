// How much of the sky above each point its neighbours on screen leave open: all of it in red, and the mirror direction
// in green.

var<uniform> radius: f32 = 0.0;
var<uniform> strength: f32 = 1.0;

const SAMPLES = 16.0;
const STEPS = 8.0;

// Whether a ray from a point, given less the camera's position, goes behind a surface within `reach`.
fn blocked(start: vec3f, direction: vec3f, reach: f32, turn: f32) -> f32 {
    var most = 0.0;
    for (var index = 0.0; index < STEPS; index += 1.0) {
        let local = (start + direction * ((index + turn) / STEPS * reach)) * screen.axes;
        let half_size = max(screen.chiaro_half_size + screen.chiaro_slope * local.z, vec2f(1e-20));
        let uv = local.xy / half_size * vec2f(0.5, -0.5) + 0.5;
        let behind = (local.z - depth_at(uv)) / reach;
        let is_seen = all(uv > vec2f(0.0)) && all(uv < vec2f(1.0));
        most = max(most, select(0.0, saturate(behind * 50.0) * saturate(2.0 - 2.0 * behind), is_seen));
    }
    return most;
}

fn gather(in: Pixel) -> vec4f {
    let depth = depth_at(in.uv);
    let normal = normal_at(in.uv);
    let here = chiaro_relative(in.uv, depth);
    let half_size = screen.chiaro_half_size + screen.chiaro_slope * depth;
    let reach = select(0.2 * half_size.y, radius, radius > 0.0);
    // Each pixel of a block of 4 by 4 takes its own part of one dense spiral, and `effect` joins them.
    let cell = vec2u(in.position) & vec2u(3u);
    let turn = (f32((cell.x * 5u + cell.y * 12u) & 15u) + 0.5) / 16.0;
    var hidden = 0.0;
    for (var index = 0.0; index < SAMPLES; index += 1.0) {
        let angle = index * 2.3999632 + f32(cell.x + 4u * cell.y) * 0.3926991;
        let offset = vec2f(cos(angle), sin(angle)) * ((index + turn) / SAMPLES * reach) / (2.0 * half_size);
        let uv = (in.position + round(offset * screen.size)) / screen.size;
        let towards = chiaro_relative(uv, depth_at(uv)) - here;
        let away = max(length(towards), reach * 1e-3);
        let is_seen = all(uv > vec2f(0.0)) && all(uv < vec2f(1.0));
        // The margin keeps facets and normal maps from shading themselves.
        hidden += select(0.0, saturate(dot(towards, normal) / away - 0.1) * saturate(2.0 - away / reach), is_seen);
    }
    let mirrored = reflect(normalize(here - chiaro_relative(in.uv, 0.0)), normal);
    // Lifted by more than a pixel, or a slanted surface would block its own ray.
    let start = here + normal * (4.0 * half_size.y / screen.size.y);
    return vec4f(saturate(1.0 - strength * vec2f(2.0 * hidden / SAMPLES, blocked(start, mirrored, reach, turn))), 1.0, 1.0);
}

fn effect(in: Pixel) -> vec4f {
    return chiaro_denoised(chiaro_helper, in.position);
}
