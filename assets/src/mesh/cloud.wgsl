// Points that have normals. The light moves with the camera, so a cloud shows its shape in a scene with no lights, and a
// point that faces the camera has exactly its stored colour.

var<uniform> color: vec4f = vec4f(1.0);

fn surface(in: Fragment) -> Surface {
    var out = default_surface(in);
    let turned = (view.world_to_camera * vec4f(in.normal, 0.0)).xyz;
    // Normals that were estimated from neighbours point in or out at random, so both count the same.
    let normal = select(-turned, turned, turned.z >= 0.0);
    // Leaning to the upper left brightens a point, which tells a hill from a hollow.
    let lean = dot(normal.xy, vec2f(-0.6, 0.8));
    let light = normal.z * (normal.z + 0.4 * lean);
    out.color *= color.rgb * mix(0.12, 1.0, saturate(light));
    out.alpha *= color.a;
    return out;
}
