var<uniform> metallic: f32 = 0.0;
var<uniform> roughness: f32 = 0.5;
var metallic_roughness_map: texture_2d<f32>;

fn surface(in: Fragment) -> Surface {
    var out = common_surface(in);
    out.metallic = metallic;
    out.roughness = roughness;
#if metallic_roughness_map
    let packed_texel = sample_metallic_roughness_map(uv_of_metallic_roughness_map(in));
    out.roughness *= packed_texel.g;
    out.metallic *= packed_texel.b;
#endif
    return out;
}
