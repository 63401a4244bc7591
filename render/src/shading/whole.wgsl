// What a material with its own stages needs from the renderer.

fn chiaro_begin_fragment() {
    chiaro_unpack_values();
}

#if SURFACES
// Replaces the material's fragment stage. Only the depth of the fragment is known, so the rest is worked out from it.
@fragment
fn chiaro_fragment(@builtin(position) pixel: vec4f) -> ChiaroSurfaceOutput {
    let lens = view.camera_to_clip;
    let z = (lens[3].z - pixel.z * lens[3].w) / (pixel.z * lens[2].w - lens[2].z);
    let across = ((pixel.xy - view.corner) / view.size * 2.0 - 1.0) * vec2f(1.0, -1.0);
    let seen = vec3f((across * (lens[2].w * z + lens[3].w) - lens[2].xy * z - lens[3].xy) / vec2f(lens[0].x, lens[1].y), z);
    let normal = (vec4f(chiaro_plane_normal(seen), 0.0) * view.world_to_camera).xyz;
    return ChiaroSurfaceOutput(vec4f(normal, -z), chiaro_object.node + 1u);
}
#endif
