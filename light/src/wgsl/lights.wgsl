// The sum over the lights of a view.

#if PER_VERTEX
var<private> chiaro_tests_shadows: bool = false;
#else
const chiaro_tests_shadows = true;
#endif

// Adds a light of which `share` arrives from the direction `to_light`.
fn chiaro_add_light(sum: ptr<function, ChiaroLighting>, point: ChiaroShadingPoint, light: ChiaroLight, to_light: vec3f, arriving: f32) {
    var share = arriving;
#if LIGHT_MAPPED
    share *= f32((u32(light.tags) & 2u) == 0u);
#endif
#if EXTRAS
    (*sum).ambient += light.ambient * share;
    let highlight = light.specular;
#else
    let highlight = light.color;
#endif
    let lambert = chiaro_lambert(point.normal, to_light);
#if TRANSMISSION || DIFFUSE_TRANSMISSION
    let from_behind = chiaro_lambert(-point.normal, to_light);
#else
    let from_behind = 0.0;
#endif
    var unshadowed = vec3f(share);
#if SHADOWS
    if chiaro_tests_shadows && light.tags >= 4.0 && share * (lambert + from_behind) > 0.0 {
        var lit_side = point;
        lit_side.smooth_normal *= select(1.0, -1.0, from_behind > 0.0);
        let lit = chiaro_shadow(lit_side, light, to_light);
        (*sum).blocked += light.color * (share * lambert) * (1.0 - lit);
        unshadowed *= lit;
    }
#endif
    let color = light.color * unshadowed;

#if PBR
    var specular: vec3f;
    let diffuse = chiaro_metallic_roughness(point, to_light, &specular);
    (*sum).diffuse += color * (lambert * diffuse);
    (*sum).specular += color * specular * lambert;
#if CLEARCOAT
    (*sum).coat += color * chiaro_clearcoat(point, to_light);
#endif
#if SHEEN
    (*sum).sheen += color * (lambert * chiaro_sheen(point, to_light));
#endif
#if TRANSMISSION || DIFFUSE_TRANSMISSION
    let through = chiaro_through(point, to_light) * from_behind;
    (*sum).transmitted += color * through.x;
    (*sum).scattered += color * through.y;
#endif
#else if TOON
    (*sum).diffuse += color * chiaro_toon(lambert, point.bands);
    (*sum).specular += highlight * unshadowed * f32(lambert > 0.0 && chiaro_blinn_phong(point, to_light) > 0.5);
#else
    (*sum).diffuse += color * lambert;
#endif
#if PHONG
    (*sum).specular += highlight * unshadowed * select(0.0, chiaro_phong(point, to_light), lambert > 0.0);
#else if BLINN_PHONG
    (*sum).specular += highlight * unshadowed * select(0.0, chiaro_blinn_phong(point, to_light), lambert > 0.0);
#endif
}

fn chiaro_add_any_light(sum: ptr<function, ChiaroLighting>, point: ChiaroShadingPoint, light: ChiaroLight) {
    let offset = light.position - point.relative * f32(u32(light.tags) & 1u);
    let away = sqrt(max(dot(offset, offset), 1e-30));
    let to_light = offset / away;
    var share = chiaro_falloff(light, away);
#if SPOTS
    share *= chiaro_spot(light, to_light);
#endif
    chiaro_add_light(sum, point, light, to_light, share);
}

#if CLUSTERED
// Six texels for each light, then single words: where the list of each cluster starts, and the lists.
var chiaro_light_table: texture_2d<u32>;

fn chiaro_light_texel(texel: u32) -> vec4u {
    return textureLoad(chiaro_light_table, vec2u(texel & 1023u, texel >> 10u), 0);
}

fn chiaro_light_word(word: u32) -> u32 {
    let texel = chiaro_light_texel(word >> 2u);
    let pair = select(texel.xy, texel.zw, (word & 2u) != 0u);
    return select(pair.x, pair.y, (word & 1u) != 0u);
}

// A driver drops the fetches of the rows that a variant does not use.
fn chiaro_load_light(index: u32) -> ChiaroLight {
    let place = bitcast<vec4f>(chiaro_light_texel(index * 6u));
    let color = bitcast<vec4f>(chiaro_light_texel(index * 6u + 1u));
    let falloff = bitcast<vec4f>(chiaro_light_texel(index * 6u + 2u));
    let beam = bitcast<vec4f>(chiaro_light_texel(index * 6u + 3u));
    let specular = bitcast<vec4f>(chiaro_light_texel(index * 6u + 4u));
    let ambient = bitcast<vec4f>(chiaro_light_texel(index * 6u + 5u));
    return ChiaroLight(place.xyz, place.w, color.rgb, color.w, falloff, beam, specular.rgb, specular.w, ambient.rgb);
}

// The word at which the list of a point's cluster is named.
fn chiaro_cluster(relative: vec3f) -> u32 {
    let clip = view.relative_to_clip * vec4f(relative, 1.0);
    let slicing = chiaro_lights.slicing;
    let slice = log2(max(dot(relative, view.forward) + slicing.x, 1e-30)) * slicing.y + slicing.z;
    let grid = chiaro_lights.grid;
    let across = clip.xy / clip.w * view.chiaro_crop.xy + view.chiaro_crop.zw;
    let cell = vec3u(clamp(vec3f((across * 0.5 + 0.5) * vec2f(grid.xy), slice), vec3f(0.0), vec3f(grid - 1u)));
    return chiaro_lights.first_cluster + (cell.z * grid.y + cell.y) * grid.x + cell.x;
}
#endif

// The direct light at a point.
fn chiaro_gather(point: ChiaroShadingPoint) -> ChiaroLighting {
    var sum: ChiaroLighting;
#if SUN
    chiaro_add_light(&sum, point, chiaro_lights.sun, chiaro_lights.sun.position, 1.0);
#endif
#if LISTED
    for (var index = 0u; index < chiaro_lights.count; index++) {
        chiaro_add_any_light(&sum, point, chiaro_lights.listed[index]);
    }
#else if CLUSTERED && PER_VERTEX
    // A vertex may lie outside the view, where there are no clusters.
    for (var index = 0u; index < chiaro_lights.count; index++) {
        chiaro_add_any_light(&sum, point, chiaro_load_light(index));
    }
#else if CLUSTERED
    let cluster = chiaro_cluster(point.relative);
    let everywhere = chiaro_lights.everywhere;
    // Those that reach everywhere are counted off just before the cluster's own list.
    let start = chiaro_light_word(cluster) - everywhere;
    let count = chiaro_light_word(cluster + 1u) - start;
    for (var step = 0u; step < count; step++) {
        chiaro_add_any_light(&sum, point, chiaro_load_light(select(chiaro_light_word(start + step), step, step < everywhere)));
    }
#endif
    return sum;
}
