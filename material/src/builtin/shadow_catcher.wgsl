var<uniform> color: vec4f = vec4f(0.0, 0.0, 0.0, 1.0);

fn surface(in: Fragment) -> Surface {
    var out = default_surface(in);
    out.color = color.rgb;
    out.alpha *= color.a;
    return out;
}
