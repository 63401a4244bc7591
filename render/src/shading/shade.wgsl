// Joins the light at a point with the colours of its surface.

#if SCREEN_OCCLUSION
var chiaro_screen_occlusion: texture_2d<f32>;
#endif

#if PER_VERTEX
fn chiaro_light_at_vertex(relative: vec3f, normal: vec3f) -> ChiaroLighting {
    let to_eye = chiaro_direction(select(-view.forward, -relative, view.perspective > 0.0));
    var point: ChiaroShadingPoint;
    point.relative = relative;
    point.normal = normal;
    point.smooth_normal = normal;
    point.to_eye = to_eye;
    point.shininess = chiaro_vertex_shininess();
    return chiaro_gather(point);
}
#endif

fn chiaro_direct_light(in: ChiaroVaryings, point: ChiaroShadingPoint, front_facing: bool) -> ChiaroLighting {
#if PER_VERTEX
    var light: ChiaroLighting;
    light.diffuse = in.diffuse;
    light.specular = in.specular;
    light.ambient = in.ambient;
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
    var point: ChiaroShadingPoint;
    point.relative = in.relative;
    point.normal = matter.normal;
    point.smooth_normal = fragment.normal;
    point.to_eye = fragment.to_eye;
    point.shininess = matter.shininess;
    point.bands = max(matter.bands, 1.0);
#if PBR
    chiaro_describe_layers(&point, matter);
#endif
    let direct = chiaro_direct_light(in, point, fragment.front_facing);
    var occlusion = matter.occlusion;
    var mirror_occlusion = vec3f(matter.occlusion);
#if SCREEN_OCCLUSION
    let place = (fragment.pixel - view.corner) / view.size * vec2f(textureDimensions(chiaro_screen_occlusion));
    let unhidden = textureLoad(chiaro_screen_occlusion, vec2i(place), 0).rg;
    occlusion *= unhidden.x;
    // A wide lobe is hidden as diffuse light is. What hides a ray is taken to reflect as this surface does.
    mirror_occlusion *= mix(point.f0, vec3f(1.0), mix(unhidden.y, unhidden.x, point.roughness * point.roughness));
#endif
    let around = chiaro_surroundings(in.relative, matter.normal, 1.0) * occlusion;
    var open = 1.0;
#if BLOBS
    open = chiaro_blobs(point);
#endif

#if CATCHER
    let share = dot(direct.blocked, vec3f(1.0)) / max(dot(direct.blocked + direct.diffuse + around, vec3f(1.0)), 1e-20);
    return vec4f(matter.color, matter.alpha * (1.0 - (1.0 - share) * open));
#else
#if PBR
    var emissive = matter.emissive;
    var color = chiaro_layered(in, point, matter, direct, around, mirror_occlusion, &emissive);
#else
    let emissive = matter.emissive;
    let ambient = select(matter.ambient, matter.color, matter.ambient.x < 0.0);
    var color = matter.color * (direct.diffuse + matter.baked) + ambient * (around + direct.ambient * occlusion) + matter.specular * direct.specular;
#endif
#if SHOW_CASCADES
    color *= chiaro_cascade_tint;
#endif
    return vec4f(color * open + emissive, matter.alpha);
#endif
}
