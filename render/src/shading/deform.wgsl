// Morph targets and skins. The pose of a draw is a texel for each target that applies, then three for each joint.

var chiaro_poses: texture_2d<u32>;

fn chiaro_pose_texel(index: u32) -> vec4u {
    let texel = chiaro_object.first_pose_texel + index;
    return textureLoad(chiaro_poses, vec2u(texel & 1023u, texel >> 10u), 0);
}

#if MORPHED
var chiaro_morphs: texture_2d<u32>;

// The weighted sum of one list of the targets, by its place among a vertex's texels.
fn chiaro_morph_offset(vertex: u32, list: u32) -> vec3f {
    var sum = vec3f(0.0);
    for (var index = 0u; index < select(0u, chiaro_object.morph_count, list < chiaro_object.morph_stride); index++) {
        let morph = chiaro_pose_texel(index);
        let texel = morph.x + vertex * chiaro_object.morph_stride + list;
        sum += bitcast<vec3f>(textureLoad(chiaro_morphs, vec2u(texel & 1023u, texel >> 10u), 0).xyz) * bitcast<f32>(morph.y);
    }
    return sum;
}
#endif

#if SKINNED
fn chiaro_joint(joint: u32) -> mat3x4f {
    let first = chiaro_object.morph_count + 3u * min(joint, chiaro_object.joint_count - 1u);
    return mat3x4f(
        bitcast<vec4f>(chiaro_pose_texel(first)),
        bitcast<vec4f>(chiaro_pose_texel(first + 1u)),
        bitcast<vec4f>(chiaro_pose_texel(first + 2u)),
    );
}
#endif

// The skin goes into the model matrix, so a material's `displace` and `local_position` see the shape as it was bound.
fn chiaro_deformed(stored: ChiaroInput, vertex: u32) -> ChiaroInput {
    var in = stored;
#if MORPHED
    in.position += chiaro_morph_offset(vertex, 0u);
#if READ_normal
    in.normal += chiaro_morph_offset(vertex, 1u);
#endif
#if READ_tangent
    in.tangent += vec4f(chiaro_morph_offset(vertex, 2u), 0.0);
#endif
#endif
#if SKINNED
    let given = max(in.weights, vec4f(1e-20, 0.0, 0.0, 0.0));
    let weights = given / dot(given, vec4f(1.0));
    let rows = chiaro_joint(in.joints.x) * weights.x + chiaro_joint(in.joints.y) * weights.y
        + chiaro_joint(in.joints.z) * weights.z + chiaro_joint(in.joints.w) * weights.w;
    model_matrix = model_matrix * transpose(mat4x4f(rows[0], rows[1], rows[2], vec4f(0.0, 0.0, 0.0, 1.0)));
#endif
    return in;
}
