// The layers of glTF's material extensions. As in `pbr.wgsl`, each lobe is π times its BRDF.

#if CLEARCOAT
// With n·l, and without Fresnel's term, which is applied to the whole layer.
fn chiaro_clearcoat(point: ChiaroShadingPoint, to_light: vec3f) -> f32 {
    let alpha = point.coat.w * point.coat.w;
    let half_way = chiaro_direction(to_light + point.to_eye);
    return chiaro_lobe(point.coat.xyz, point.to_eye, to_light, half_way, alpha * alpha) * chiaro_lambert(point.coat.xyz, to_light);
}
#endif

#if SHEEN
// Estevez and Kulla's distribution of fibres, with Ashikhmin's visibility.
fn chiaro_sheen(point: ChiaroShadingPoint, to_light: vec3f) -> f32 {
    let sharpness = 1.0 / (point.sheen_roughness * point.sheen_roughness);
    let n_dot_h = dot(point.normal, chiaro_direction(to_light + point.to_eye));
    let n_dot_l = chiaro_lambert(point.normal, to_light);
    let n_dot_v = saturate(dot(point.normal, point.to_eye));
    let fibres = (2.0 + sharpness) / 2.0 * chiaro_power(1.0 - n_dot_h * n_dot_h, sharpness / 2.0);
    return fibres / max(4.0 * (n_dot_l + n_dot_v - n_dot_l * n_dot_v), 1e-4);
}

// The share of uniform light that those fibres reflect: a least-squares fit, within 0.15 for a roughness above 0.15.
fn chiaro_sheen_albedo(n_dot_v: f32, roughness: f32) -> f32 {
    let terms = mat3x3f(0.5298, 1.2366, -9.0083, -1.8810, -2.1081, 15.4000, 0.8445, 0.5209, -7.5132) * vec3f(1.0, roughness, roughness * roughness);
    return saturate(exp(dot(terms, vec3f(1.0, sqrt(n_dot_v), n_dot_v))));
}
#endif

#if ANISOTROPY
// The width of the lobe along the grain, and across it.
fn chiaro_anisotropic_alpha(point: ChiaroShadingPoint) -> vec2f {
    let across = point.roughness * point.roughness;
    return vec2f(mix(across, 1.0, point.anisotropy.w * point.anisotropy.w), across);
}

fn chiaro_anisotropic_lobe(point: ChiaroShadingPoint, to_light: vec3f, half_way: vec3f) -> f32 {
    let alpha = vec3f(chiaro_anisotropic_alpha(point), 1.0);
    let frame = mat3x3f(point.anisotropy.xyz, cross(point.normal, point.anisotropy.xyz), point.normal);
    let slope = half_way * frame / alpha;
    let light = to_light * frame;
    let eye = point.to_eye * frame;
    let masking = saturate(light.z) * length(eye * alpha) + abs(eye.z) * length(light * alpha);
    return 0.5 / max(alpha.x * alpha.y * dot(slope, slope) * dot(slope, slope) * masking, 1e-20);
}
#endif

#if IRIDESCENCE
// The colour of the interference between two rays whose paths differ by `nanometres`: the Fourier transform of the eye's
// response. The response is the sum of four Gaussians of KHR_materials_iridescence, of which X has two.
fn chiaro_interference(nanometres: f32) -> vec3f {
    // The areas of the Gaussians, and their centres and widths in waves for each micrometre.
    let areas = vec4f(0.84659, 1.00022, 1.00112, 0.15387);
    let centres = vec4f(1.6810, 1.7953, 2.2084, 2.2399);
    let variances = vec4f(4.3278e-3, 9.3046e-3, 6.6121e-3, 4.5282e-3);
    let phase = 6.2831853e-3 * nanometres;
    let waves = areas * cos(centres * phase) * exp(-variances * phase * phase);
    return vec3f(waves.x + waves.w, waves.y, waves.z);
}

fn chiaro_xyz_to_rgb(xyz: vec3f) -> vec3f {
    return mat3x3f(3.2404542, -0.9692660, 0.0556434, -1.5371385, 1.8760108, -0.2040259, -0.4985314, 0.0415560, 1.0572252) * xyz;
}

// The reflectance straight on that gives, by Schlick's term at this angle, what a thin film over `f0` reflects. That is
// Belcour and Barla's series to its second order, as in KHR_materials_iridescence.
fn chiaro_thin_film(f0: vec3f, n_dot_v: f32, film_ior: f32, nanometres: f32) -> vec3f {
    // A film of no thickness is no film.
    let ior = mix(1.0, max(film_ior, 1.0), smoothstep(0.0, 0.03, nanometres));
    let cosine_inside = sqrt(1.0 - (1.0 - n_dot_v * n_dot_v) / (ior * ior));
    let root = sqrt(min(f0, vec3f(0.9999)));
    let base_ior = (1.0 + root) / (1.0 - root);

    // The amplitudes that the two faces of the film reflect straight on, and their reflectances at this angle.
    let upper = (ior - 1.0) / (ior + 1.0);
    let lower = (base_ior - ior) / (base_ior + ior);
    let weight = chiaro_schlick_weight(n_dot_v);
    let top = mix(upper * upper, 1.0, weight);
    let bottom = mix(lower * lower, vec3f(1.0), chiaro_schlick_weight(cosine_inside));

    let round_trip = clamp(top * bottom, vec3f(1e-5), vec3f(0.9999));
    let from_below = (1.0 - top) * (1.0 - top) * bottom / (1.0 - round_trip);
    let path = 2.0 * ior * nanometres * cosine_inside;
    // A round trip shifts the phase by half a wave where the base is denser than the film, which flips the odd orders.
    let flip = select(vec3f(1.0), vec3f(-1.0), lower >= vec3f(0.0));
    let first = sqrt(round_trip) * flip * chiaro_xyz_to_rgb(chiaro_interference(path));
    let second = round_trip * chiaro_xyz_to_rgb(chiaro_interference(2.0 * path));
    let reflected = top + from_below + 2.0 * (from_below - (1.0 - top)) * (first + second);
    return saturate((reflected - weight) / max(1.0 - weight, 1e-4));
}
#endif
