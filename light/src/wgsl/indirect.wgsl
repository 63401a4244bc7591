// Light from all around: ambient and hemisphere lights, the environment and probes.

#if ENVIRONMENT
var chiaro_environment: texture_2d<f32>;
var chiaro_environment_sampler: sampler;
#endif

#if PROBES
var chiaro_probes: texture_2d<f32>;
var chiaro_probes_sampler: sampler;

// The direction from a probe to where a ray from a point, given less the probe's position, leaves its box.
fn chiaro_box_projection(half_size: vec3f, start: vec3f, direction: vec3f) -> vec3f {
    let inside = clamp(start, -half_size, half_size);
    let walls = (half_size - inside * sign(direction)) / max(abs(direction), vec3f(1e-6));
    return inside + direction * min(walls.x, min(walls.y, walls.z));
}
#endif

// `direction` is the mean of those that light is taken from, and may be shorter than 1.
fn chiaro_surroundings(relative: vec3f, direction: vec3f, roughness: f32) -> vec3f {
#if LIGHT_MAPPED
    let ambient = chiaro_lights.live_ambient;
#else
    let ambient = chiaro_lights.all_ambient;
#endif
#if HEMISPHERE
    let plain = ambient * vec4f(1.0, direction);
#else
    let plain = ambient[0];
#endif
    var far = vec3f(0.0);
#if ENVIRONMENT
    far = chiaro_lights.environment_intensity * chiaro_prefiltered(
        chiaro_environment, chiaro_environment_sampler, chiaro_lights.environment_side, 0.0, chiaro_lights.to_environment * direction, roughness,
    );
#endif
#if PROBES
    var near = vec4f(0.0);
    for (var index = 0u; index < chiaro_lights.probe_count; index++) {
        let probe = chiaro_lights.probes[index];
        let start = relative - probe.position;
        let weight = saturate(1.0 - length(max(abs(start) - probe.half_size, vec3f(0.0))) * probe.sharpness);
        if weight > 0.0 {
            // A wide lobe takes in the whole room, and has no one point on a wall.
            let projected = chiaro_direction(chiaro_box_projection(probe.half_size, start, direction));
            let towards = mix(projected, chiaro_direction(direction), roughness * roughness);
            near += vec4f(chiaro_prefiltered(chiaro_probes, chiaro_probes_sampler, 256.0, f32(index), towards, roughness), 1.0) * weight;
        }
    }
    far = near.rgb / max(near.a, 1.0) + far * saturate(1.0 - near.a);
#endif
    return plain + far;
}
