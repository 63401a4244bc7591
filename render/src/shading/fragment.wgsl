// The fragment stage around a material's `surface`. Each purpose has its flag, and its own end.

// Less alpha than this lets something through.
const CHIARO_SOLID = 0.998;

#if FILTERS
// The share of each colour that goes straight through a surface.
fn chiaro_transmittance(in: ChiaroVaryings, point: Fragment, matter: Surface) -> vec3f {
    var passing = vec3f(0.0);
#if TRANSMISSION
    let straight_on = matter.reflectance * matter.specular_weight;
    let grazing = pow(clamp(1.0 - abs(dot(point.normal, point.to_eye)), 1e-6, 1.0), 5.0);
    let reflected = mix(max(straight_on.r, max(straight_on.g, straight_on.b)), matter.specular_weight, grazing);
    // The way through a volume is counted where it is entered.
    let way = select(0.0, max(matter.thickness, 0.0) * in.scale, point.front_facing);
    let share = saturate(matter.transmission) * (1.0 - saturate(matter.metallic)) * (1.0 - reflected);
    passing = matter.color * share * exp(-matter.absorption * way);
#endif
#if BLENDED
    let alpha = saturate(matter.alpha);
#if SHADOW_TINT
    // What passes is stained by the surface's hue, and not dimmed by its darkness.
    let color = max(matter.color + matter.emissive, vec3f(0.0)) + 1e-3;
    let stain = mix(vec3f(1.0), color / max(color.r, max(color.g, color.b)), alpha);
#else
    let stain = vec3f(1.0);
#endif
    passing = mix(stain, passing, alpha);
#endif
    return saturate(passing);
}
#endif

#if COLOR
// The premultiplied colour of a fragment.
fn chiaro_color(in: ChiaroVaryings, point: Fragment, matter: Surface) -> vec4f {
#if OVERLAY
    return bitcast<vec4f>(chiaro_value_row(CHIARO_STATE_ROW + 1u));
#else
#if LIT
    let shaded = chiaro_shade(in, point, matter);
#else
    let shaded = vec4f(matter.color + matter.emissive, matter.alpha);
#endif
    // NaN becomes black and infinity white, or either would spoil every pixel that it is averaged into.
    let light = shaded.rgb;
    var color = select(vec3f(light > vec3f(0.0)), min(light, vec3f(65504.0)), abs(light) < vec3f(3e38));
    var coverage = 1.0;
#if FOG_TO_BACKGROUND
    coverage = chiaro_fog(length(in.relative));
#else if FOG
    // What adds to the picture, or multiplies it, fades to having no effect.
#if ADDITIVE || GLOSS
    let haze = vec3f(0.0);
#else if MULTIPLY
    let haze = vec3f(1.0);
#else
    let haze = chiaro_lights.fog_color;
#endif
    color = mix(haze, color, chiaro_fog(length(in.relative)));
#endif
#if BLENDED
    coverage *= saturate(shaded.a);
#endif
#if REFRACTS
    // A highlight needs as much alpha as it is bright, or an image with straight alpha would lose it.
    let alpha = saturate(max(1.0 - chiaro_clearness, chiaro_brightest(color)));
#else
    let alpha = 1.0;
#endif
    return vec4f(color, alpha) * coverage;
#endif
}
#endif

#if SUMMED
// McGuire and Bavoil's weighted, blended order-independent transparency. Colours are added, and alpha is laid over.
struct ChiaroSums {
    // The weighted colour, and the alpha.
    @location(0) color: vec4f,
    // The weighted alpha, and the part of that which is not of holdouts.
    @location(1) weights: vec4f,
}

fn chiaro_sums(color: vec4f, relative: vec3f) -> ChiaroSums {
    let span = view.chiaro_translucent_span;
    let weight = exp2(-3.0 * saturate((dot(relative, view.forward) - span.x) / max(span.y - span.x, 1e-30)));
#if HOLDOUT
    return ChiaroSums(vec4f(vec3f(0.0), color.a), vec4f(color.a * weight, 0.0, 0.0, 0.0));
#else
    return ChiaroSums(vec4f(color.rgb * weight, color.a), vec4f(vec2f(color.a * weight), 0.0, 0.0));
#endif
}
#endif

#if !DEPTH_ONLY
@fragment
#if SHADOW
fn chiaro_fragment(in: ChiaroVaryings, @builtin(front_facing) front_facing: bool) {
#else if OUTPUTS
fn chiaro_fragment(in: ChiaroVaryings, @builtin(front_facing) front_facing: bool) -> chiaro_own_Outputs {
#else if SURFACES
fn chiaro_fragment(in: ChiaroVaryings, @builtin(front_facing) front_facing: bool) -> ChiaroSurfaceOutput {
#else if SUMMED
fn chiaro_fragment(in: ChiaroVaryings, @builtin(front_facing) front_facing: bool) -> ChiaroSums {
#else
fn chiaro_fragment(in: ChiaroVaryings, @builtin(front_facing) front_facing: bool) -> @location(0) vec4f {
#endif
    chiaro_receive_own(in);
    chiaro_unpack_values();
    let point = chiaro_fragment_of(in, front_facing);
#if COLORS
    var matter = surface(point);
#else
    var matter = default_surface(point);
#endif

    // All that needs derivatives comes before the first `discard`.
#if CAP
    let hatching = chiaro_hatching(in.relative);
    matter.color *= hatching;
    matter.emissive *= hatching;
#endif
#if CLIPPED
    if chiaro_is_clipped(in.relative) {
        discard;
    }
#endif
#if CUT
    if chiaro_is_cut(in.clip) {
        discard;
    }
#endif
#if CUTOUT
    if matter.alpha < bitcast<f32>(chiaro_value_row(CHIARO_STATE_ROW).x) {
        discard;
    }
#endif
#if FILTER || GLOSS
    // A volume's front stands for all of it.
    if !point.front_facing && matter.thickness > 0.0 {
        discard;
    }
#endif

#if SHADOW
#if FILTERS
    if any(chiaro_transmittance(in, point, matter) > vec3f(0.02)) {
        discard;
    }
#endif
#else if SHADOW_TINT
    return vec4f(chiaro_transmittance(in, point, matter), max(1.0 - in.clip.z, 1e-6));
#else if FILTER
    let passing = chiaro_transmittance(in, point, matter);
    return vec4f(passing, 1.0 - min(passing.r, min(passing.g, passing.b)));
#else if SOLID_DEPTH
    if matter.alpha < CHIARO_SOLID {
        discard;
    }
    return vec4f();
#else if PEEL || COUNT
#if BLENDED && !OVERLAY
    // What cannot be seen must not use up a layer.
    if matter.alpha < 1.0 / 4096.0 {
        discard;
    }
#endif
#if PEEL
    return vec4f(in.clip.z);
#else
    return vec4f(1.0 / 255.0);
#endif
#else if SURFACES
#if BLENDED
    // Adding black, or multiplying by white, changes nothing either.
#if ADDITIVE
    let change = matter.color + matter.emissive;
#else if MULTIPLY
    let change = abs(matter.color + matter.emissive - 1.0);
#else
    let change = vec3f(1.0);
#endif
    if matter.alpha < 1.0 / 255.0 || all(change < vec3f(1e-4)) {
        discard;
    }
#endif
    return ChiaroSurfaceOutput(vec4f(chiaro_direction(matter.normal), dot(in.relative, view.forward)), in.node + 1u);
#else if OUTPUTS
    return chiaro_own_outputs(point, matter);
#else if SUMMED
    return chiaro_sums(chiaro_color(in, point, matter), in.relative);
#else
    return chiaro_color(in, point, matter);
#endif
}
#endif
