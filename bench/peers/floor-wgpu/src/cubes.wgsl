// Chiaro's metallic-roughness model for one sun and ambient light. `floor-gl` has the same in GLSL.

struct Uniforms {
    to_clip: mat4x4f,
    eye: vec3f,
    ambient: f32,
    to_sun: vec3f,
    sun_color: vec3f,
    metallic: f32,
    color: vec3f,
    roughness: f32,
}

@group(0) @binding(0) var<uniform> u: Uniforms;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) world: vec3f,
    @location(1) normal: vec3f,
}

@vertex
fn vertex(
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) row_x: vec4f,
    @location(3) row_y: vec4f,
    @location(4) row_z: vec4f,
) -> Varyings {
    let rows = mat3x4f(row_x, row_y, row_z);
    let world = vec4f(position, 1.0) * rows;
    return Varyings(u.to_clip * vec4f(world, 1.0), world, vec4f(normal, 0.0) * rows);
}

fn single_scattering(views: vec3f, alpha2: f32) -> f32 {
    let spreads = vec3f(1.0, alpha2, alpha2 * alpha2);
    let above = mat3x3f(1.00161, -22.4256, 137.857, 227.952, 188.458, -180.155, 2.31195, -8.15193, -0.675276) * spreads;
    let below = mat3x3f(1.0, -22.3902, 137.618, 239.563, 367.696, -209.162, 5.02294, 449.364, 158.159) * spreads;
    return clamp(dot(above, views) / dot(below, views), 0.3, 1.0);
}

fn grazing_scattering(views: vec3f, alpha: f32) -> f32 {
    let spreads = vec3f(1.0, alpha, alpha * alpha);
    let above = mat3x3f(0.975285, -2.42164, 1.48118, 2.56176, -3.8897, 1.21073, -0.879254, -0.261697, 1.32192) * spreads;
    let below = mat3x3f(1.0, 1.16559, 10.8167, 18.2002, -87.2112, 152.961, 48.9612, 350.105, -437.933) * spreads;
    return saturate(dot(above, views) / dot(below, views));
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let normal = normalize(in.normal);
    let to_eye = normalize(u.eye - in.world);
    let half_way = normalize(u.to_sun + to_eye);
    let n_dot_l = saturate(dot(normal, u.to_sun));
    let n_dot_v = saturate(dot(normal, to_eye));
    let n_dot_h = saturate(dot(normal, half_way));
    let alpha = u.roughness * u.roughness;
    let alpha2 = alpha * alpha;
    let f0 = mix(vec3f(0.04), u.color, u.metallic);

    let spread = 1.0 + n_dot_h * n_dot_h * (alpha2 - 1.0);
    let masking = n_dot_l * sqrt(n_dot_v * n_dot_v * (1.0 - alpha2) + alpha2)
        + n_dot_v * sqrt(n_dot_l * n_dot_l * (1.0 - alpha2) + alpha2);
    let lobe = alpha2 / (spread * spread) * 0.5 / max(masking, 1e-9);
    let away = saturate(1.0 - dot(to_eye, half_way));
    let schlick = away * away * away * away * away;

    let views = vec3f(1.0, n_dot_v, n_dot_v * n_dot_v);
    let single = single_scattering(views, alpha2);
    let grazing = grazing_scattering(views, alpha);
    let lost = 1.0 / single - 1.0;
    let entering = 1.0 - (0.04 * (single - grazing) + grazing) * (1.0 + 0.04 * lost);

    let sun = u.sun_color * n_dot_l;
    let diffuse = sun * (0.96 * (1.0 - schlick)) + u.ambient * entering;
    let specular = sun * mix(f0, vec3f(1.0), schlick) * lobe + u.ambient * (f0 * (single - grazing) + grazing);
    return vec4f(u.color * (1.0 - u.metallic) * diffuse + specular * (1.0 + f0 * lost), 1.0);
}
