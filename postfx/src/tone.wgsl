// From linear light to linear display values. A matrix on the right of `*` is written row by row.

fn chiaro_tone_map(light: vec3f) -> vec3f {
#if NEUTRAL || NATURAL
    // The Khronos PBR Neutral specification, with F90 = 0.04, Ks = 0.76 and Kd = 0.15.
    let least = min(light.r, min(light.g, light.b));
    var offset = select(0.04, least - least * least / 0.16, least <= 0.08);
#if NATURAL
    // The offset takes away what any non-metal mirrors, which is all that shows the shape of a black one.
    offset *= smoothstep(0.0, 0.25, max(light.r, max(light.g, light.b)));
#endif
    let shifted = light - offset;
    let peak = max(max(shifted.r, 0.76), max(shifted.g, shifted.b));
    let fitted = 1.0 - 0.24 * 0.24 / (peak - 0.52);
    return mix(vec3f(fitted), shifted * (fitted / peak), 1.0 / (0.15 * (peak - fitted) + 1.0));
#else if ACES
    let c = light / 0.6 * mat3x3f(0.59719, 0.35458, 0.04823, 0.07600, 0.90834, 0.01566, 0.02840, 0.13383, 0.83777);
    let curved = (c * (c + 0.0245786) - 0.000090537) / (c * (0.983729 * c + 0.4329510) + 0.238081);
    return saturate(curved * mat3x3f(1.60475, -0.53108, -0.07367, -0.10208, 1.10813, -0.00605, -0.00327, -0.07276, 1.07602));
#else if AGX
    // Troy Sobotka's AgX over 16.5 stops, with Benjamin Wrensch's polynomial for its contrast curve.
    let inset = light * mat3x3f(0.842479, 0.078434, 0.079224, 0.042328, 0.878469, 0.079166, 0.042376, 0.078434, 0.879143);
    let x = saturate((log2(max(inset, vec3f(1e-10))) + 12.47393) / 16.5);
    let curved = (((((15.5 * x - 40.14) * x + 31.96) * x - 6.868) * x + 0.4298) * x + 0.1191) * x - 0.00232;
    let outset = curved * mat3x3f(1.196879, -0.098021, -0.099030, -0.052897, 1.151903, -0.098961, -0.052972, -0.098043, 1.151074);
    return pow(clamp(outset, vec3f(1e-10), vec3f(1.0)), vec3f(2.2));
#else if REINHARD
    return light / (1.0 + light);
#else
    return light;
#endif
}
