// The vertex stage around a material's `displace`, and the `Fragment` that it leads to. `READ_x` means that the
// geometry's x is read, and `PASS_x` that x goes on to the fragment stage.

fn chiaro_vertex_at(in: ChiaroInput, position: vec3f) -> Vertex {
    var vertex = Vertex(position, vec3f(0.0), vec4f(0.0), vec2f(0.0), vec2f(0.0), vec4f(1.0));
#if READ_normal
    vertex.normal = in.normal;
#endif
#if READ_tangent
    vertex.tangent = in.tangent;
#endif
#if READ_uv
    vertex.uv = in.uv;
    vertex.uv1 = in.uv;
#endif
#if READ_uv1
    vertex.uv1 = in.uv1;
#endif
#if READ_color
    vertex.color = in.color;
#endif
    chiaro_load_own(in);
#if DISPLACES
    vertex = displace(vertex);
#endif
    return vertex;
}

// A world position less the camera's.
fn chiaro_relative(position: vec3f) -> vec3f {
    return (model_matrix * vec4f(position, 0.0)).xyz + (model_matrix[3].xyz - view.eye);
}

fn chiaro_clip(position: vec3f) -> vec4f {
    return view.relative_to_clip * vec4f(chiaro_relative(position), 1.0);
}

@vertex
fn chiaro_vertex(stored: ChiaroInput, instance: ChiaroInstance) -> ChiaroVaryings {
    chiaro_begin_vertex(instance);
#if SKINNED || MORPHED
    let in = chiaro_deformed(stored, instance.vertex);
#else
    let in = stored;
#endif
#if RIBBON
    let own_end = chiaro_vertex_at(in, in.position).position;
    let other_end = chiaro_vertex_at(chiaro_along(in, 1.0), in.other_position).position;
    let beyond = chiaro_clip(chiaro_vertex_at(in, in.chiaro_beyond).position);
    let here = chiaro_clip(own_end);
    let other = chiaro_clip(other_end);
    // A width has no meaning behind the camera, so an end that lies there is moved along to the near plane.
    let clipped = here.z < 0.0 && other.z > 0.0;
    let share = select(0.0, here.z / (here.z - other.z), clipped);
    let moved = chiaro_along(in, share);
    var vertex = chiaro_vertex_at(moved, moved.position);
    vertex.position = select(own_end, mix(own_end, other_end, share), clipped);
#else
    var vertex = chiaro_vertex_at(in, in.position);
#endif
    let relative = chiaro_relative(vertex.position);
    var out: ChiaroVaryings;
#if CAP
    out.clip = view.relative_to_clip * vec4f(chiaro_lifted(relative), 1.0);
#else
    out.clip = view.relative_to_clip * vec4f(relative, 1.0);
#endif
#if RIBBON
    let corner = chiaro_ribbon_corner(instance.vertex, here, other, beyond, any(in.chiaro_beyond != in.position) && !clipped);
    // Just outside, so that the join to the next segment is clipped away.
    out.clip.z = select(out.clip.z, -1e-3 * out.clip.w, clipped);
    out.clip = chiaro_shifted(out.clip, corner * chiaro_half_width());
#else if POINTS
    let corner = chiaro_point_corner(instance.vertex);
    out.clip = chiaro_shifted(out.clip, corner * chiaro_half_width());
#if !READ_uv
    vertex.uv = corner * vec2f(0.5, -0.5) + 0.5;
#endif
#endif

#if PASS_relative
    out.relative = relative;
#endif
#if PASS_local_position
    out.local_position = vertex.position;
#endif
#if PASS_normal
    out.normal = world_normal(vertex.normal);
#endif
#if PASS_tangent
    let handedness = sign(dot(model_matrix[0].xyz, cross(model_matrix[1].xyz, model_matrix[2].xyz)));
    out.tangent = vec4f(chiaro_direction((model_matrix * vec4f(vertex.tangent.xyz, 0.0)).xyz), vertex.tangent.w * handedness);
#endif
#if PASS_scale
    out.scale = (length(model_matrix[0].xyz) + length(model_matrix[1].xyz) + length(model_matrix[2].xyz)) / 3.0;
#endif
#if PASS_uv
    out.uv = vertex.uv;
#endif
#if PASS_uv1
    out.uv1 = vertex.uv1;
#endif
#if PASS_color
    out.color = vertex.color * instance_color;
#endif
#if PASS_node && PER_INSTANCE
    out.node = instance.chiaro_tags.y;
#else if PASS_node
    out.node = chiaro_object.node;
#endif
#if PER_VERTEX
    let front = chiaro_light_at_vertex(relative, out.normal);
    out.diffuse = front.diffuse;
    out.specular = front.specular;
    out.ambient = front.ambient;
#if TWO_SIDED
    let back = chiaro_light_at_vertex(relative, -out.normal);
    out.back_diffuse = back.diffuse;
    out.back_specular = back.specular;
#endif
#endif
    chiaro_store_own(&out);
    return out;
}

fn chiaro_fragment_of(in: ChiaroVaryings, front_facing: bool) -> Fragment {
    var point: Fragment;
    point.pixel = in.clip.xy;
    point.front_facing = true;
    point.vertex_color = vec4f(1.0);
#if PASS_relative
    point.position = in.relative + view.eye;
    point.to_eye = chiaro_direction(select(-view.forward, -in.relative, view.perspective > 0.0));
#endif
#if PASS_local_position
    point.local_position = in.local_position;
#endif
#if PASS_normal
    point.normal = chiaro_direction(in.normal);
#else
    point.normal = -view.forward;
#endif
#if PASS_tangent
    point.tangent = vec4f(chiaro_direction(in.tangent.xyz), select(-1.0, 1.0, in.tangent.w >= 0.0));
#endif
#if TWO_SIDED
    point.front_facing = front_facing;
    point.normal *= select(-1.0, 1.0, front_facing);
    point.tangent *= vec4f(vec3f(select(-1.0, 1.0, front_facing)), 1.0);
#endif
#if FLAT_NORMALS
    point.normal = chiaro_plane_normal(in.relative);
#endif
#if PASS_uv
    point.uv = in.uv;
#endif
#if PASS_uv1
    point.uv1 = in.uv1;
#endif
#if PASS_color
    point.vertex_color = in.color;
#endif
    return point;
}
