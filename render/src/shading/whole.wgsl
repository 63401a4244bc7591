// What a material with its own stages needs from the renderer. Only the depth of a fragment is known, so the rest is
// worked out from that.

fn chiaro_begin_fragment() {
    chiaro_unpack_values();
}

fn chiaro_device_position(pixel: vec4f) -> vec2f {
    return ((pixel.xy - view.corner) / view.size * 2.0 - 1.0) * vec2f(1.0, -1.0);
}

// Every fragment stage calls this, the material's own too.
fn chiaro_guard(pixel: vec4f) {
#if CLIPPED
    let in_picture = chiaro_device_position(pixel) * view.chiaro_crop.xy + view.chiaro_crop.zw;
    let relative = chiaro_clipping.to_relative * vec4f(in_picture, pixel.z, 1.0);
    if chiaro_is_clipped(relative.xyz / relative.w) {
        discard;
    }
#endif
#if CUT
    if chiaro_is_cut(pixel) {
        discard;
    }
#endif
}

// These replace the material's fragment stage.
#if SURFACES
@fragment
fn chiaro_fragment(@builtin(position) pixel: vec4f) -> ChiaroSurfaceOutput {
    let lens = view.camera_to_clip;
    let z = (lens[3].z - pixel.z * lens[3].w) / (pixel.z * lens[2].w - lens[2].z);
    let across = chiaro_device_position(pixel);
    let seen = vec3f((across * (lens[2].w * z + lens[3].w) - lens[2].xy * z - lens[3].xy) / vec2f(lens[0].x, lens[1].y), z);
    let normal = (vec4f(chiaro_plane_normal(seen), 0.0) * view.world_to_camera).xyz;
    chiaro_guard(pixel);
    return ChiaroSurfaceOutput(vec4f(normal, -z), chiaro_object.node + 1u);
}
#else if SHADOW && CLIPPED
@fragment
fn chiaro_fragment(@builtin(position) pixel: vec4f) {
    chiaro_guard(pixel);
}
#endif
