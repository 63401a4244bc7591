// Polished stone, which is lit and takes shadows, and also reflects the scene. It fades out towards its rim.
#import chiaro::noise

var reflection: texture_2d<f32>;

fn surface(in: Fragment) -> Surface {
    var out = default_surface(in);
    let cloud = fractal_noise(in.position * 1.3, 4);
    out.color = mix(vec3f(0.085, 0.085, 0.1), vec3f(0.15, 0.145, 0.155), cloud + 0.5);
    out.roughness = 1.0;
    out.specular_weight = 0.0;
    let mirrored = textureSampleLevel(reflection, reflection_sampler, reflection_uv(in), 0.0).rgb;
    out.emissive = mirrored * (0.05 + 0.6 * fresnel_rim(in.normal, in.to_eye, 5.0));
    let left = 1.0 - smoothstep(2.0, 5.5, length(in.position));
    out.alpha = left * left;
    return out;
}
