// What every lit built-in material has.

var<uniform> color: vec4f = vec4f(1.0);
var<uniform> emissive: vec3f;
var<uniform> normal_strength: f32 = 1.0;
var<uniform> bump_strength: f32 = 0.02;
var<uniform> occlusion_strength: f32 = 1.0;
var<uniform> light_map_intensity: f32 = 1.0;
var<uniform> rim: vec3f;
var<uniform> rim_power: f32 = 3.0;
var color_map: texture_2d<f32>;
var emissive_map: texture_2d<f32>;
var normal_map: texture_2d<f32>;
var bump_map: texture_2d<f32>;
var occlusion_map: texture_2d<f32>;
var light_map: texture_2d<f32>;

fn common_surface(in: Fragment) -> Surface {
    var out = default_surface(in);
    var base = color;
#if color_map
    base *= sample_color_map(uv_of_color_map(in));
#endif
    out.color *= base.rgb;
    out.alpha *= base.a;
    out.emissive = emissive;
#if emissive_map
    out.emissive *= sample_emissive_map(uv_of_emissive_map(in)).rgb;
#endif
#if normal_map
    let normal_uv = uv_of_normal_map(in);
    let normal_texel = chiaro_upright_normal_map(sample_normal_map(normal_uv).rgb);
    out.normal = mapped_normal(in, normal_uv, normal_texel, normal_strength);
#else if bump_map
    // A pixel apart, but at least as far as the filter needs to give a slope and no steps.
    let bump_uv = uv_of_bump_map(in);
    let apart = max(fwidth(bump_uv), vec2f(1.0 / 1024.0)) * 0.5;
    let heights = vec4f(
        sample_bump_map(bump_uv + vec2f(apart.x, 0.0)).r, sample_bump_map(bump_uv + vec2f(0.0, apart.y)).r,
        sample_bump_map(bump_uv - vec2f(apart.x, 0.0)).r, sample_bump_map(bump_uv - vec2f(0.0, apart.y)).r,
    );
    let slope = (heights.xy - heights.zw) / (2.0 * apart);
    out.normal = mapped_normal(in, bump_uv, vec3f(-slope.x, slope.y, 1.0) * 0.5 + 0.5, bump_strength);
#endif
#if occlusion_map
    out.occlusion = mix(1.0, sample_occlusion_map(uv_of_occlusion_map(in)).r, occlusion_strength);
#endif
#if light_map
    out.baked = sample_light_map(uv_of_light_map(in)).rgb * light_map_intensity;
#endif
#if has_rim
    out.emissive += rim * fresnel_rim(out.normal, in.to_eye, rim_power);
#endif
    return out;
}
