// The metallic-roughness model of the glTF 2.0 specification, appendix B.

// Below this roughness a highlight from a light with no area is too small to hit a pixel.
const CHIARO_LEAST_ROUGHNESS = 0.03;

// π times the GGX distribution. The π cancels that of our unit of light.
fn chiaro_ggx_distribution(n_dot_h: f32, alpha2: f32) -> f32 {
    let spread = (1.0 - n_dot_h * n_dot_h) + n_dot_h * n_dot_h * alpha2;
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

fn chiaro_lobe(normal: vec3f, to_eye: vec3f, to_light: vec3f, half_way: vec3f, alpha2: f32) -> f32 {
    return chiaro_ggx_distribution(saturate(dot(normal, half_way)), alpha2)
        * chiaro_smith_visibility(chiaro_lambert(normal, to_light), abs(dot(normal, to_eye)), alpha2);
}

// The diffuse and, in `specular`, the reflected share of a light, before n·l.
fn chiaro_metallic_roughness(point: ChiaroShadingPoint, to_light: vec3f, specular: ptr<function, vec3f>) -> f32 {
    let alpha2 = point.roughness * point.roughness * point.roughness * point.roughness;
    let half_way = chiaro_direction(to_light + point.to_eye);
#if ANISOTROPY
    let lobe = chiaro_anisotropic_lobe(point, to_light, half_way);
#else
    let lobe = chiaro_lobe(point.normal, point.to_eye, to_light, half_way, alpha2);
#endif
    let weight = chiaro_schlick_weight(dot(point.to_eye, half_way));
    *specular = mix(point.f0, vec3f(point.f90), weight) * lobe;
    return 1.0 - mix(point.dielectric.x, point.dielectric.y, weight);
}

#if TRANSMISSION || DIFFUSE_TRANSMISSION
// The shares of a light behind the surface that come through as through glass, and as through a leaf, before n·l. As
// KHR_materials_transmission says, the lobe is that of reflection, for the light's mirror image in the surface.
fn chiaro_through(point: ChiaroShadingPoint, to_light: vec3f) -> vec2f {
    let mirrored = reflect(to_light, point.normal);
    let half_way = chiaro_direction(mirrored + point.to_eye);
    let entering = 1.0 - mix(point.dielectric.x, point.dielectric.y, chiaro_schlick_weight(dot(point.to_eye, half_way)));
#if TRANSMISSION
    let alpha = point.transmission_roughness * point.transmission_roughness;
    return vec2f(chiaro_lobe(point.normal, point.to_eye, mirrored, half_way, alpha * alpha), 1.0) * entering;
#else
    return vec2f(0.0, entering);
#endif
}
#endif

// The share of uniform light that the lobe of a white metal reflects in one bounce. This is a least-squares fit to its
// integral, within 0.4% where n·v is above 0.3.
fn chiaro_single_scattering(n_dot_v: f32, roughness: f32) -> f32 {
    let alpha2 = roughness * roughness * roughness * roughness;
    let views = vec3f(1.0, n_dot_v, n_dot_v * n_dot_v);
    let spreads = vec3f(1.0, alpha2, alpha2 * alpha2);
    let above = mat3x3f(1.00161, -22.4256, 137.857, 227.952, 188.458, -180.155, 2.31195, -8.15193, -0.675276) * spreads;
    let below = mat3x3f(1.0, -22.3902, 137.618, 239.563, 367.696, -209.162, 5.02294, 449.364, 158.159) * spreads;
    return clamp(dot(above, views) / dot(below, views), 0.3, 1.0);
}

// The same integral weighed by Schlick's term, within 0.004.
fn chiaro_grazing_scattering(n_dot_v: f32, roughness: f32) -> f32 {
    let alpha = roughness * roughness;
    let views = vec3f(1.0, n_dot_v, n_dot_v * n_dot_v);
    let spreads = vec3f(1.0, alpha, alpha * alpha);
    let above = mat3x3f(0.975285, -2.42164, 1.48118, 2.56176, -3.8897, 1.21073, -0.879254, -0.261697, 1.32192) * spreads;
    let below = mat3x3f(1.0, 1.16559, 10.8167, 18.2002, -87.2112, 152.961, 48.9612, 350.105, -437.933) * spreads;
    return saturate(dot(above, views) / dot(below, views));
}

// A factor on the lobe that gives back the light of later bounces (Turquin's compensation).
fn chiaro_multiple_scattering(f0: vec3f, single: f32) -> vec3f {
    return 1.0 + f0 * (1.0 / single - 1.0);
}

// The share of uniform light that is reflected, over all bounces.
fn chiaro_reflectance(f0: vec3f, f90: f32, single: f32, grazing: f32) -> vec3f {
    return (f0 * (single - grazing) + f90 * grazing) * chiaro_multiple_scattering(f0, single);
}

// The mean of the directions that the lobe takes light from, as a fit. It leans from the mirror direction to the normal
// and grows shorter as the lobe widens.
fn chiaro_lobe_mean(point: ChiaroShadingPoint, n_dot_v: f32) -> vec3f {
    let r = point.roughness;
    let spread = r * r * r * (2.7 - 1.7 * r * r);
    return mix(reflect(-point.to_eye, point.normal), point.normal * (0.63 + 1.9 * (0.6 - n_dot_v) * (1.0 - spread)), spread);
}
