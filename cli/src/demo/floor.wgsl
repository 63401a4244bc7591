// Polished stone, which is lit and takes shadows, and also reflects the scene.
#import chiaro::noise

var reflection: texture_2d<f32>;

fn surface(in: Fragment) -> Surface {
    var out = default_surface(in);
    let cloud = fractal_noise(in.position * 1.3, 4);
    out.color = mix(vec3f(0.10, 0.105, 0.125), vec3f(0.17, 0.17, 0.19), cloud + 0.5);
    out.roughness = 1.0;
    out.specular_weight = 0.0;
    let mirrored = textureSampleLevel(reflection, reflection_sampler, reflection_uv(in), 0.0).rgb;
    out.emissive = mirrored * (0.06 + 0.5 * fresnel_rim(in.normal, in.to_eye, 5.0));
    return out;
}
