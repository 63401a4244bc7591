// Joins the light at a point with the colours of its surface.

#if SCREEN_OCCLUSION
var chiaro_screen_occlusion: texture_2d<f32>;
#endif

#if PER_VERTEX
fn chiaro_light_at_vertex(relative: vec3f, normal: vec3f) -> ChiaroLighting {
    let to_eye = chiaro_direction(select(-view.forward, -relative, view.perspective > 0.0));
    return chiaro_gather(ChiaroShadingPoint(relative, normal, normal, to_eye, vec3f(0.0), 1.0, chiaro_vertex_shininess(), 1.0));
}
#endif

fn chiaro_direct_light(in: ChiaroVaryings, point: ChiaroShadingPoint, front_facing: bool) -> ChiaroLighting {
#if PER_VERTEX
    var light = ChiaroLighting(in.diffuse, in.specular, in.ambient, vec3f(0.0));
#if TWO_SIDED
    light.diffuse = select(in.back_diffuse, in.diffuse, front_facing);
    light.specular = select(in.back_specular, in.specular, front_facing);
#endif
#if SHADOWS
    // A shadow's edge falls between vertices, so the share that it leaves is found for each fragment.
    chiaro_tests_shadows = true;
    let exact = chiaro_gather(point);
    let left = 1.0 - exact.blocked / max(exact.diffuse + exact.blocked, vec3f(1e-20));
    light.diffuse *= left;
    light.specular *= left;
#endif
    return light;
#else
    return chiaro_gather(point);
#endif
}

// The light that leaves a surface towards the eye, and its alpha.
fn chiaro_shade(in: ChiaroVaryings, fragment: Fragment, matter: Surface) -> vec4f {
    let normal = matter.normal;
    let metallic = saturate(matter.metallic);
    let roughness = clamp(matter.roughness, CHIARO_LEAST_ROUGHNESS, 1.0);
    let f0 = mix(vec3f(0.04), matter.color, metallic);
    let point = ChiaroShadingPoint(in.relative, normal, fragment.normal, fragment.to_eye, f0, roughness, matter.shininess, max(matter.bands, 1.0));
    let direct = chiaro_direct_light(in, point, fragment.front_facing);
    var occlusion = matter.occlusion;
#if SCREEN_OCCLUSION
    let place = (fragment.pixel - view.corner) / view.size * vec2f(textureDimensions(chiaro_screen_occlusion));
    occlusion *= textureLoad(chiaro_screen_occlusion, vec2i(place), 0).r;
#endif
    let around = chiaro_surroundings(in.relative, normal, 1.0) * occlusion;
    var open = 1.0;
#if BLOBS
    open = chiaro_blobs(point);
#endif

#if CATCHER
    let share = dot(direct.blocked, vec3f(1.0)) / max(dot(direct.blocked + direct.diffuse + around, vec3f(1.0)), 1e-20);
    return vec4f(matter.color, matter.alpha * (1.0 - (1.0 - share) * open));
#else
#if PBR
    let n_dot_v = saturate(dot(normal, point.to_eye));
    let single = chiaro_single_scattering(n_dot_v, roughness);
    let grazing = chiaro_grazing_scattering(n_dot_v, roughness);
    let mirrored = chiaro_surroundings(in.relative, chiaro_lobe_mean(point, n_dot_v), saturate(matter.roughness)) * occlusion;
    let entering = 1.0 - chiaro_reflectance(vec3f(0.04), single, grazing);
    var color = matter.color * (1.0 - metallic) * (direct.diffuse + (around + direct.ambient + matter.baked) * entering)
        + direct.specular * chiaro_multiple_scattering(f0, single)
        + (mirrored + direct.ambient + matter.baked) * chiaro_reflectance(f0, single, grazing);
#else
    let ambient = select(matter.ambient, matter.color, matter.ambient.x < 0.0);
    var color = matter.color * (direct.diffuse + matter.baked) + ambient * (around + direct.ambient * occlusion) + matter.specular * direct.specular;
#endif
#if SHOW_CASCADES
    color *= chiaro_cascade_tint;
#endif
    return vec4f(color * open, matter.alpha);
#endif
}
