var<uniform> color: vec4f = vec4f(1.0);
var matcap: texture_2d<f32>;

fn surface(in: Fragment) -> Surface {
    var out = default_surface(in);
    // The frame of the ray, and not of the camera, so that a ball looks the same anywhere in the picture.
    let camera_up = transpose(view.world_to_camera)[1].xyz;
    let right = normalize(cross(camera_up, in.to_eye));
    let on_ball = vec2f(dot(in.normal, right), -dot(in.normal, cross(in.to_eye, right)));
    out.color *= color.rgb * sample_matcap(on_ball * 0.495 + 0.5).rgb;
    out.alpha *= color.a;
    return out;
}
