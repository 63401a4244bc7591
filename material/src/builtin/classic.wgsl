var<uniform> ambient: vec3f = vec3f(1.0);
var<uniform> specular: vec3f = vec3f(1.0);
var<uniform> specular_strength: f32 = 1.0;
var<uniform> shininess: f32 = 32.0;
var<uniform> bands: f32 = 3.0;
var ambient_map: texture_2d<f32>;
var specular_map: texture_2d<f32>;

fn surface(in: Fragment) -> Surface {
    var out = common_surface(in);
#if has_ambient || ambient_map
    out.ambient = ambient;
#endif
#if ambient_map
    out.ambient *= sample_ambient_map(uv_of_ambient_map(in)).rgb;
#endif
    out.specular = specular * specular_strength;
    out.shininess = shininess;
    out.bands = bands;
#if specular_map
    out.specular *= sample_specular_map(uv_of_specular_map(in)).rgb;
#endif
    return out;
}
