struct Settings {
    // From a place in the viewport, in −1..1, to a direction in the texture.
    to_direction: mat3x3f,
    intensity: f32,
    tile_side: f32,
    blur: f32,
}
var<uniform> settings: Settings;
#if CUBE
var sky: texture_cube<f32>;
#else
var sky: texture_2d<f32>;
#endif
var sky_sampler: sampler;

@fragment
fn fragment(in: ChiaroScreen) -> @location(0) vec4f {
    let direction = normalize(settings.to_direction * vec3f(in.uv.x * 2.0 - 1.0, 1.0 - in.uv.y * 2.0, 1.0));
#if BLURRED
    let color = chiaro_prefiltered(sky, sky_sampler, settings.tile_side, 0.0, direction, settings.blur);
#else if CUBE
    // Cube maps are left-handed.
    let color = textureSample(sky, sky_sampler, direction * vec3f(1.0, 1.0, -1.0));
#else
    let uv = vec2f(0.5 + atan2(direction.z, direction.x) / 6.2831853, acos(clamp(direction.y, -1.0, 1.0)) / 3.1415927);
    // The level comes from the angle that a pixel spans, since u jumps at the seam and races at the poles.
    let angle = max(length(dpdx(direction)), length(dpdy(direction)));
    let color = textureSampleLevel(sky, sky_sampler, uv, log2(angle / 3.1415927 * f32(textureDimensions(sky).y)));
#endif
    return vec4f(min(color.rgb * settings.intensity, vec3f(65504.0)), 1.0);
}
