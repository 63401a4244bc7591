// What `LightSet` writes. Positions are less the camera's.

struct ChiaroLight {
    // Or the direction to it, if it has no position.
    position: vec3f,
    // 1 if it has a position, plus 2 if it is baked, plus 4 times its first shadow map, counted from 1.
    tags: f32,
    color: vec3f,
    inverse_range: f32,
    // Constant, linear and quadratic, and the least that their sum counts as.
    falloff: vec4f,
    // Takes the direction to the light, and a 1, to the ramp of its beam.
    beam: vec4f,
    specular: vec3f,
    beam_exponent: f32,
    ambient: vec3f,
}

struct ChiaroProbe {
    position: vec3f,
    // How fast it fades outside its box.
    sharpness: f32,
    half_size: vec3f,
}

struct ChiaroBlob {
    position: vec3f,
    inverse_radius: f32,
    strength: f32,
    inverse_reach: f32,
}

struct ChiaroLights {
    count: u32,
    // When clustered, the first of them are in no list, since they reach everywhere.
    everywhere: u32,
    blob_count: u32,
    probe_count: u32,
    grid: vec3u,
    // The word of the table at which the clusters start.
    first_cluster: u32,
    slicing: vec3f,
    // Takes a 1 and a direction to the ambient light from there: without the baked lights, and with them.
    live_ambient: mat4x3f,
    all_ambient: mat4x3f,
    to_environment: mat3x3f,
    environment_intensity: f32,
    environment_side: f32,
    fog_color: vec3f,
    fog: vec3f,
    // The first directional light is apart, so that the commonest scene runs no loop.
    sun: ChiaroLight,
    listed: array<ChiaroLight, 16>,
    probes: array<ChiaroProbe, 32>,
    blobs: array<ChiaroBlob, 64>,
}
var<uniform> chiaro_lights: ChiaroLights;

// The share of a surface that shows through the fog.
fn chiaro_fog(away: f32) -> f32 {
    return saturate(chiaro_lights.fog.x - chiaro_lights.fog.y * away) * exp(-chiaro_lights.fog.z * away);
}

// A point to be lit. Directions are in world space and of unit length.
struct ChiaroShadingPoint {
    // Its position less the camera's.
    relative: vec3f,
    normal: vec3f,
    // Before normal maps.
    smooth_normal: vec3f,
    to_eye: vec3f,
    // The reflectance seen straight on and at a grazing angle, and the same of its non-metal part at its brightest.
    f0: vec3f,
    f90: f32,
    dielectric: vec2f,
    roughness: f32,
    shininess: f32,
    bands: f32,
    // The varnish's normal and roughness.
    coat: vec4f,
    sheen_roughness: f32,
    transmission_roughness: f32,
    // A unit direction across the normal, and the strength.
    anisotropy: vec4f,
}

// The light at a point, before the colours of its surface.
struct ChiaroLighting {
    diffuse: vec3f,
    specular: vec3f,
    ambient: vec3f,
    // What shadows took from `diffuse`.
    blocked: vec3f,
    coat: vec3f,
    sheen: vec3f,
    // Of the lights behind the surface: what comes through as through glass, and as through a leaf.
    transmitted: vec3f,
    scattered: vec3f,
}
