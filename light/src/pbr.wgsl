// The metallic-roughness model of the glTF 2.0 specification, appendix B.

// A point to be lit. Vectors are in world space and of unit length.
struct ChiaroShadingPoint {
    position: vec3f,
    normal: vec3f,
    to_eye: vec3f,
    color: vec3f,
    metallic: f32,
    roughness: f32,
    occlusion: f32,
}

// Below this roughness a highlight from a light with no area is too small to hit a pixel.
const CHIARO_LEAST_ROUGHNESS = 0.03;

// π times the GGX distribution. The π cancels that of our unit of light.
fn chiaro_ggx_distribution(n_dot_h: f32, alpha2: f32) -> f32 {
    let spread = n_dot_h * n_dot_h * (alpha2 - 1.0) + 1.0;
    return alpha2 / (spread * spread);
}

// Height-correlated Smith masking, divided by 4 (n·l) (n·v).
fn chiaro_smith_visibility(n_dot_l: f32, n_dot_v: f32, alpha2: f32) -> f32 {
    let from_eye = n_dot_l * sqrt(n_dot_v * n_dot_v * (1.0 - alpha2) + alpha2);
    let from_light = n_dot_v * sqrt(n_dot_l * n_dot_l * (1.0 - alpha2) + alpha2);
    return 0.5 / max(from_eye + from_light, 1e-9);
}

fn chiaro_schlick_weight(cosine: f32) -> f32 {
    let away = saturate(1.0 - cosine);
    return away * away * away * away * away;
}

// What a light of colour 1 from the direction `to_light` adds.
fn chiaro_direct(point: ChiaroShadingPoint, to_light: vec3f) -> vec3f {
    let roughness = clamp(point.roughness, CHIARO_LEAST_ROUGHNESS, 1.0);
    let alpha2 = roughness * roughness * roughness * roughness;
    let half_way = chiaro_direction(to_light + point.to_eye);
    let n_dot_l = saturate(dot(point.normal, to_light));
    let n_dot_v = abs(dot(point.normal, point.to_eye));
    let lobe = chiaro_ggx_distribution(saturate(dot(point.normal, half_way)), alpha2)
        * chiaro_smith_visibility(n_dot_l, n_dot_v, alpha2);
    let weight = chiaro_schlick_weight(dot(point.to_eye, half_way));
    let fresnel = mix(mix(vec3f(0.04), point.color, point.metallic), vec3f(1.0), weight);
    let diffuse = point.color * ((1.0 - point.metallic) * 0.96 * (1.0 - weight));
    return (diffuse + fresnel * lobe) * n_dot_l;
}

// What light of colour 1 from every direction adds.
fn chiaro_indirect(point: ChiaroShadingPoint) -> vec3f {
    return mix(point.color * 0.96 + 0.04, point.color, point.metallic);
}
