var<uniform> near: f32;
var<uniform> far: f32;

fn surface(in: Fragment) -> Surface {
    var out = default_surface(in);
    out.color = from_srgb(vec3f(saturate((far - dot(in.position - view.eye, view.forward)) / (far - near))));
    return out;
}
