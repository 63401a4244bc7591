// Joins the light at a point with the layers of a physically based surface.

#if PBR
fn chiaro_brightest(color: vec3f) -> f32 {
    return max(color.r, max(color.g, color.b));
}

fn chiaro_describe_layers(point: ptr<function, ChiaroShadingPoint>, matter: Surface) {
    let metallic = saturate(matter.metallic);
    var dielectric = matter.reflectance * matter.specular_weight;
    var metal = matter.color;
#if IRIDESCENCE
    let n_dot_v = saturate(dot(matter.normal, (*point).to_eye));
    dielectric = mix(dielectric, chiaro_thin_film(dielectric, n_dot_v, matter.film_ior, matter.film_nanometres), matter.iridescence);
    metal = mix(metal, chiaro_thin_film(metal, n_dot_v, matter.film_ior, matter.film_nanometres), matter.iridescence);
#endif
    (*point).f0 = mix(dielectric, metal, metallic);
    (*point).f90 = mix(matter.specular_weight, 1.0, metallic);
    (*point).dielectric = vec2f(chiaro_brightest(dielectric), matter.specular_weight);
    (*point).roughness = clamp(matter.roughness, CHIARO_LEAST_ROUGHNESS, 1.0);
    (*point).coat = vec4f(matter.clearcoat_normal, clamp(matter.clearcoat_roughness, CHIARO_LEAST_ROUGHNESS, 1.0));
    (*point).sheen_roughness = clamp(matter.sheen_roughness, 0.15, 1.0);
#if TRANSMISSION
    (*point).transmission_roughness = max(saturate(matter.roughness) * sqrt(saturate(2.0 * matter.ior - 2.0)), CHIARO_LEAST_ROUGHNESS);
#endif
#if ANISOTROPY
    // Where there is no grain, any direction across the normal will do.
    let grain = matter.anisotropy + vec3f(3e-6, 5e-6, 7e-6);
    (*point).anisotropy = vec4f(chiaro_direction(grain - matter.normal * dot(grain, matter.normal)), saturate(length(matter.anisotropy)));
#endif
}

// The light from all around that the main lobe takes in.
fn chiaro_mirrored(point: ChiaroShadingPoint, roughness: f32) -> vec3f {
#if ANISOTROPY
    // A stretched lobe is a row of round ones, on normals tilted along the grain by quantiles of the extra slope.
    let alpha = chiaro_anisotropic_alpha(point);
    let extra = sqrt(max(alpha.x * alpha.x - alpha.y * alpha.y, 0.0));
    var sum = vec4f(0.0);
    for (var share = -0.875; share < 1.0; share += 0.25) {
        var tilted = point;
        tilted.normal = normalize(point.normal + point.anisotropy.xyz * (extra * share * inverseSqrt(1.0 - share * share)));
        tilted.roughness = max(point.roughness, sqrt(extra / 8.0));
        let n_dot_v = saturate(dot(tilted.normal, point.to_eye));
        let weight = n_dot_v * saturate(4.0 * dot(reflect(-point.to_eye, tilted.normal), point.normal)) + 1e-3;
        sum += vec4f(chiaro_surroundings(point.relative, chiaro_lobe_mean(tilted, n_dot_v), tilted.roughness), 1.0) * weight;
    }
    return sum.rgb / sum.a;
#else
    return chiaro_surroundings(point.relative, chiaro_lobe_mean(point, saturate(dot(point.normal, point.to_eye))), roughness);
#endif
}

// The share of a pixel of glass through which whatever the image is laid over must show.
var<private> chiaro_clearness: f32;

// `around` is the diffuse light from all around. `occlusion` is for reflections. A varnish also dims `emissive`.
fn chiaro_layered(
    in: ChiaroVaryings,
    point: ChiaroShadingPoint,
    matter: Surface,
    direct: ChiaroLighting,
    around: vec3f,
    occlusion: vec3f,
    emissive: ptr<function, vec3f>,
) -> vec3f {
    let n_dot_v = saturate(dot(point.normal, point.to_eye));
    let single = chiaro_single_scattering(n_dot_v, point.roughness);
    let grazing = chiaro_grazing_scattering(n_dot_v, point.roughness);
    let even = direct.ambient + matter.baked;
    let entering = 1.0 - chiaro_reflectance(vec3f(point.dielectric.x), point.dielectric.y, single, grazing);
    var inside = matter.color * (direct.diffuse + (around + even) * entering);
#if TRANSMISSION || DIFFUSE_TRANSMISSION
    let way = max(matter.thickness, 0.0) * in.scale;
    let unabsorbed = exp(-matter.absorption * way);
#endif
#if DIFFUSE_TRANSMISSION
    let from_behind = direct.scattered + chiaro_surroundings(point.relative, -point.normal, 1.0) * matter.occlusion * entering;
    inside = mix(inside, matter.diffuse_transmission_color * unabsorbed * from_behind, saturate(matter.diffuse_transmission));
#endif
#if TRANSMISSION
    let passing = matter.color * unabsorbed * saturate(matter.transmission);
    inside = inside * (1.0 - saturate(matter.transmission)) + passing * direct.transmitted;
#endif
#if REFRACTS
    let transmitted = chiaro_transmitted(point, matter, way, passing * entering);
    inside += transmitted.rgb;
    chiaro_clearness = transmitted.a * (1.0 - saturate(matter.metallic));
#endif
    var color = inside * (1.0 - saturate(matter.metallic))
        + direct.specular * chiaro_multiple_scattering(point.f0, single)
        + (chiaro_mirrored(point, saturate(matter.roughness)) * occlusion + even) * chiaro_reflectance(point.f0, point.f90, single, grazing);
#if SHEEN
    let fibres = chiaro_sheen_albedo(n_dot_v, point.sheen_roughness);
    color = color * (1.0 - fibres * chiaro_brightest(matter.sheen)) + matter.sheen * (direct.sheen + fibres * (around + even));
#endif
#if CLEARCOAT
    var coat = point;
    coat.normal = point.coat.xyz;
    coat.roughness = point.coat.w;
    let facing = saturate(dot(coat.normal, point.to_eye));
    let gloss = chiaro_reflectance(vec3f(0.04), 1.0, chiaro_single_scattering(facing, coat.roughness), chiaro_grazing_scattering(facing, coat.roughness));
    let share = saturate(matter.clearcoat) * gloss.x;
    let mirrored = chiaro_surroundings(point.relative, chiaro_lobe_mean(coat, facing), saturate(matter.clearcoat_roughness));
    color = mix(color, mirrored * occlusion + even, share)
        + direct.coat * (saturate(matter.clearcoat) * mix(0.04, 1.0, chiaro_schlick_weight(facing)));
    *emissive *= 1.0 - share;
    chiaro_clearness *= 1.0 - share;
#endif
    return color;
}
#endif
