// The classic models.

fn chiaro_lambert(normal: vec3f, to_light: vec3f) -> f32 {
    return saturate(dot(normal, to_light));
}

// `pow` is undefined at 0.
fn chiaro_power(base: f32, exponent: f32) -> f32 {
    return select(0.0, pow(max(base, 1e-20), exponent), base > 0.0);
}

fn chiaro_phong(point: ChiaroShadingPoint, to_light: vec3f) -> f32 {
    return chiaro_power(dot(point.to_eye, reflect(-to_light, point.normal)), point.shininess);
}

fn chiaro_blinn_phong(point: ChiaroShadingPoint, to_light: vec3f) -> f32 {
    return chiaro_power(dot(point.normal, chiaro_direction(to_light + point.to_eye)), point.shininess);
}

fn chiaro_toon(lambert: f32, bands: f32) -> f32 {
    return ceil(lambert * bands) / bands;
}

fn chiaro_falloff(light: ChiaroLight, away: f32) -> f32 {
    let reach = away * light.inverse_range;
    let window = saturate(1.0 - reach * reach * reach * reach);
    return window / max(light.falloff.x + away * (light.falloff.y + away * light.falloff.z), light.falloff.w);
}

fn chiaro_spot(light: ChiaroLight, to_light: vec3f) -> f32 {
    return chiaro_power(saturate(dot(light.beam, vec4f(to_light, 1.0))), light.beam_exponent);
}
