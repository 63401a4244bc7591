var<uniform> color: vec4f = vec4f(1.0);
var<uniform> metallic: f32 = 0.0;
var<uniform> roughness: f32 = 0.5;
var<uniform> emissive: vec3f;
var<uniform> normal_strength: f32 = 1.0;
var<uniform> occlusion_strength: f32 = 1.0;
var color_map: texture_2d<f32>;
var metallic_roughness_map: texture_2d<f32>;
var normal_map: texture_2d<f32>;
var occlusion_map: texture_2d<f32>;
var emissive_map: texture_2d<f32>;

fn surface(in: Fragment) -> Surface {
    var out = default_surface(in);
    var base = color;
    out.metallic = metallic;
    out.roughness = roughness;
    out.emissive = emissive;
#if color_map
    base *= sample_color_map(uv_of_color_map(in));
#endif
#if metallic_roughness_map
    let packed_texel = sample_metallic_roughness_map(uv_of_metallic_roughness_map(in));
    out.roughness *= packed_texel.g;
    out.metallic *= packed_texel.b;
#endif
#if normal_map
    let normal_uv = uv_of_normal_map(in);
    out.normal = mapped_normal(in, normal_uv, sample_normal_map(normal_uv).rgb, normal_strength);
#endif
#if occlusion_map
    out.occlusion = mix(1.0, sample_occlusion_map(uv_of_occlusion_map(in)).r, occlusion_strength);
#endif
#if emissive_map
    out.emissive *= sample_emissive_map(uv_of_emissive_map(in)).rgb;
#endif
    out.color *= base.rgb;
    out.alpha *= base.a;
    return out;
}
