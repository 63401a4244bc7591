var<uniform> color: vec4f = vec4f(1.0);
var color_map: texture_2d<f32>;

fn surface(in: Fragment) -> Surface {
    var out = default_surface(in);
    var base = color;
#if color_map
    base *= sample_color_map(uv_of_color_map(in));
#endif
    out.color *= base.rgb;
    out.alpha *= base.a;
    return out;
}
