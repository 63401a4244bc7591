// The sum over the lights of a view. `LightSet` writes the block.

struct ChiaroSun {
    to_light: vec3f,
    color: vec3f,
}

struct ChiaroLights {
    ambient: vec3f,
    more_count: u32,
    // The first is apart, so that the commonest scene runs no loop.
    sun: ChiaroSun,
#if MORE_SUNS
    more: array<ChiaroSun, 255>,
#endif
}
var<uniform> chiaro_lights: ChiaroLights;

fn chiaro_shade(point: ChiaroShadingPoint) -> vec3f {
    var total = chiaro_lights.ambient * chiaro_indirect(point) * point.occlusion;
#if SUN
    total += chiaro_lights.sun.color * chiaro_direct(point, chiaro_lights.sun.to_light);
#endif
#if MORE_SUNS
    for (var index = 0u; index < chiaro_lights.more_count; index++) {
        total += chiaro_lights.more[index].color * chiaro_direct(point, chiaro_lights.more[index].to_light);
    }
#endif
    return total;
}
