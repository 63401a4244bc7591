var<uniform> color: vec4f = vec4f(1.0);
// The renderer binds what a mesh that is a mirror reflects.
var reflection: texture_2d<f32>;

fn surface(in: Fragment) -> Surface {
    var out = default_surface(in);
    out.color *= color.rgb * textureSampleLevel(reflection, reflection_sampler, reflection_uv(in), 0.0).rgb;
    out.alpha *= color.a;
    return out;
}
