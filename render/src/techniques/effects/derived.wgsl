// What is worked out from the images of normal, distance and tags.

var surfaces: texture_2d<f32>;
var chosen: texture_2d<f32>;
var tags: texture_2d<u32>;

// The point seen at a distance along the view direction, less the camera's position.
fn relative_at(uv: vec2f, depth: f32) -> vec3f {
    let lens = vec2f(view.camera_to_clip[0].x, -view.camera_to_clip[1].y);
    let across = (uv * 2.0 - 1.0) / lens * select(1.0, depth, view.perspective > 0.0);
    return (vec4f(across, -depth, 0.0) * view.world_to_camera).xyz;
}

#if GLOWING || OUTLINED
@fragment
fn marks(in: ChiaroScreen) -> @location(0) vec4f {
    let at = vec2i(in.pixel.xy);
    let tag = textureLoad(tags, at, 0).x;
    let color = from_srgb(vec3f((vec3u(tag) >> vec3u(0u, 8u, 16u)) & vec3u(255u)) / 255.0);
    let own = textureLoad(chosen, at, 0).w;
    let shows = own - abs(own) * 1e-4 <= textureLoad(surfaces, at, 0).w;
#if GLOWING
    return select(vec4f(0.0), vec4f(color, 1.0), tag != 0u && shows);
#else
    return select(vec4f(0.0), vec4f(color, select(-1.0, 1.0, shows)), tag != 0u);
#endif
}
#else if MOTION
struct Job {
    // From a position less the last camera's to its clip space.
    to_last_clip: mat4x4f,
    far: f32,
}
var<uniform> job: Job;
var motions: texture_2d<u32>;

fn motion_row(texel: u32) -> vec4f {
    return bitcast<vec4f>(textureLoad(motions, vec2u(texel & 1023u, texel >> 10u), 0));
}

@fragment
fn motion(in: ChiaroScreen) -> @location(0) vec4f {
    let stored = textureLoad(surfaces, vec2i(in.pixel.xy), 0).w;
    let depth = min(stored, job.far);
    let first = 3u * (max(textureLoad(tags, vec2i(in.pixel.xy), 0).x, 1u) - 1u);
    // The sky is at infinity, so only a turn moves it.
    let now = vec4f(relative_at(in.uv, depth), select(1.0, 0.0, stored > job.far));
    let was = job.to_last_clip * vec4f(now * mat3x4f(motion_row(first), motion_row(first + 1u), motion_row(first + 2u)), 1.0);
    let uv = was.xy / max(was.w, 1e-20) * vec2f(0.5, -0.5) + 0.5;
    return vec4f(clamp(in.uv - uv, vec2f(-4.0), vec2f(4.0)), min(depth, 65000.0), 0.0);
}
#else
struct Job {
    density: f32,
    anisotropy: f32,
    reach: f32,
    far: f32,
}
var<uniform> job: Job;

const STEPS = 24.0;

// What one light gives to a point of the haze. The phase is Henyey and Greenstein's, in our unit of light.
fn scattered(light: ChiaroLight, point: ChiaroShadingPoint) -> vec3f {
    let offset = light.position - point.relative * f32(u32(light.tags) & 1u);
    let away = sqrt(max(dot(offset, offset), 1e-30));
    let to_light = offset / away;
    let g = job.anisotropy;
    let spread = 1.0 + g * g + 2.0 * g * dot(to_light, point.to_eye);
    let share = chiaro_falloff(light, away) * chiaro_spot(light, to_light) * (1.0 - g * g) / (4.0 * spread * sqrt(spread));
    var color = light.color * share;
#if SHADOWS
    if share > 0.0 {
        color *= chiaro_shadow(point, light, to_light);
    }
#endif
    return color;
}

@fragment
fn march(in: ChiaroScreen) -> @location(0) vec4f {
    let start = relative_at(in.uv, 0.0);
    let ray = relative_at(in.uv, min(textureLoad(surfaces, vec2i(in.pixel.xy), 0).w, job.far)) - start;
    let step = min(length(ray), job.reach) / STEPS;
    // The order of a Bayer matrix, so that any block of 4 by 4 pixels has evenly spread steps.
    let cell = vec2u(in.pixel.xy);
    let mixed = cell.x ^ cell.y;
    let phase = (f32((mixed & 1u) * 8u + (cell.y & 1u) * 4u + (mixed & 2u) + ((cell.y >> 1u) & 1u)) + 0.5) / 16.0;
    var point: ChiaroShadingPoint;
    point.to_eye = -chiaro_direction(ray);
    var sum = vec3f(0.0);
    for (var index = 0.0; index < STEPS; index += 1.0) {
        let along = (index + phase) * step;
        point.relative = start - point.to_eye * along;
        var light = vec3f(0.0);
#if SUN
        light += scattered(chiaro_lights.sun, point);
#endif
#if LISTED
        for (var listed = 0u; listed < chiaro_lights.count; listed++) {
            light += scattered(chiaro_lights.listed[listed], point);
        }
#endif
        sum += light * exp(-job.density * along);
    }
    return vec4f(min(sum * (job.density * step), vec3f(65504.0)), 0.0);
}
#endif
