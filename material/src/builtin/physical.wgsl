// glTF's material extensions. Where a shader has no room for all textures, those that come last are left out.

var<uniform> metallic: f32 = 0.0;
var<uniform> roughness: f32 = 0.5;
var<uniform> ior: f32 = 1.5;
var<uniform> specular_weight: f32 = 1.0;
var<uniform> specular_color: vec3f = vec3f(1.0);
var<uniform> glossiness: f32 = 1.0;
var<uniform> clearcoat: f32;
var<uniform> clearcoat_roughness: f32;
var<uniform> clearcoat_normal_strength: f32 = 1.0;
var<uniform> sheen: vec3f;
var<uniform> sheen_roughness: f32;
var<uniform> transmission: f32;
var<uniform> thickness: f32;
var<uniform> attenuation_color: vec3f = vec3f(1.0);
var<uniform> attenuation_distance: f32 = 1.0;
var<uniform> dispersion: f32;
var<uniform> diffuse_transmission: f32;
var<uniform> diffuse_transmission_color: vec3f = vec3f(1.0);
var<uniform> iridescence: f32;
var<uniform> film_ior: f32 = 1.3;
var<uniform> film_nanometres: vec2f = vec2f(100.0, 400.0);
var<uniform> anisotropy: f32;
var<uniform> anisotropy_radians: f32;

var metallic_roughness_map: texture_2d<f32>;
var specular_glossiness_map: texture_2d<f32>;
var transmission_map: texture_2d<f32>;
var diffuse_transmission_map: texture_2d<f32>;
var diffuse_transmission_color_map: texture_2d<f32>;
var sheen_map: texture_2d<f32>;
var clearcoat_map: texture_2d<f32>;
var specular_color_map: texture_2d<f32>;
var specular_weight_map: texture_2d<f32>;
var iridescence_map: texture_2d<f32>;
var anisotropy_map: texture_2d<f32>;
var thickness_map: texture_2d<f32>;
var film_map: texture_2d<f32>;
var clearcoat_normal_map: texture_2d<f32>;
var clearcoat_roughness_map: texture_2d<f32>;
var sheen_roughness_map: texture_2d<f32>;

// A map that is not set gives white.
fn surface(in: Fragment) -> Surface {
    var out = common_surface(in);
#if is_specular_glossiness
    let gloss_texel = sample_specular_glossiness_map(uv_of_specular_glossiness_map(in));
    out.reflectance = specular_color * gloss_texel.rgb;
    out.roughness = 1.0 - glossiness * gloss_texel.a;
#else
    let packed_texel = sample_metallic_roughness_map(uv_of_metallic_roughness_map(in));
    out.roughness = roughness * packed_texel.g;
    out.metallic = metallic * packed_texel.b;
    let amplitude = (ior - 1.0) / (ior + 1.0);
    out.reflectance = min(amplitude * amplitude * specular_color * sample_specular_color_map(uv_of_specular_color_map(in)).rgb, vec3f(1.0));
    out.specular_weight = specular_weight * sample_specular_weight_map(uv_of_specular_weight_map(in)).a;
#endif
#if has_clearcoat
    out.clearcoat = clearcoat * sample_clearcoat_map(uv_of_clearcoat_map(in)).r;
    out.clearcoat_roughness = clearcoat_roughness * sample_clearcoat_roughness_map(uv_of_clearcoat_roughness_map(in)).g;
#if clearcoat_normal_map
    let coat_uv = uv_of_clearcoat_normal_map(in);
    let coat_texel = chiaro_upright_clearcoat_normal_map(sample_clearcoat_normal_map(coat_uv).rgb);
    out.clearcoat_normal = mapped_normal(in, coat_uv, coat_texel, clearcoat_normal_strength);
#endif
#endif
#if has_sheen
    out.sheen = sheen * sample_sheen_map(uv_of_sheen_map(in)).rgb;
    out.sheen_roughness = sheen_roughness * sample_sheen_roughness_map(uv_of_sheen_roughness_map(in)).a;
#endif
#if has_transmission
    out.transmission = transmission * sample_transmission_map(uv_of_transmission_map(in)).r;
    out.ior = ior;
#if has_dispersion
    out.dispersion = dispersion;
#endif
#endif
#if has_diffuse_transmission
    out.diffuse_transmission = diffuse_transmission * sample_diffuse_transmission_map(uv_of_diffuse_transmission_map(in)).a;
    let passing_texel = sample_diffuse_transmission_color_map(uv_of_diffuse_transmission_color_map(in));
    out.diffuse_transmission_color = diffuse_transmission_color * passing_texel.rgb;
#endif
#if has_transmission || has_diffuse_transmission
    out.thickness = thickness * sample_thickness_map(uv_of_thickness_map(in)).g;
    out.absorption = -log(clamp(attenuation_color, vec3f(1e-9), vec3f(1.0))) / max(attenuation_distance, 1e-20);
#endif
#if has_iridescence
    out.iridescence = iridescence * sample_iridescence_map(uv_of_iridescence_map(in)).r;
    out.film_ior = film_ior;
    out.film_nanometres = mix(film_nanometres.x, film_nanometres.y, sample_film_map(uv_of_film_map(in)).g);
#endif
#if has_anisotropy
    let grain_uv = uv_of_anisotropy_map(in);
#if anisotropy_map
    let grain = chiaro_upright_anisotropy_map(sample_anisotropy_map(grain_uv).rgb) * vec3f(2.0, 2.0, 1.0) - vec3f(1.0, 1.0, 0.0);
#else
    let grain = vec3f(1.0, 0.0, 1.0);
#endif
    let turned = grain.xy * cos(anisotropy_radians) + vec2f(-grain.y, grain.x) * sin(anisotropy_radians);
    out.anisotropy = surface_direction(in, grain_uv, vec3f(turned, 0.0)) * saturate(anisotropy * grain.z);
#endif
    return out;
}
