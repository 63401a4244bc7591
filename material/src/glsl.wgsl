// The stages around a translated GLSL program. `glsl.rs` fills the holes that are marked by comments.

struct GlueAttributes {
    @builtin(vertex_index) vertex: u32,
    @builtin(instance_index) instance: u32,
    /*ATTRIBUTES*/
}

struct GlueVaryings {
    @builtin(position) clip: vec4f,
    /*VARYINGS*/
}

struct GlueResult {
    @location(0) color: vec4f,
    /*DEPTH_MEMBER*/
}

// The inverse transpose.
fn glue_normal_matrix(m: mat4x4f) -> mat3x3f {
    let cofactors = mat3x3f(cross(m[1].xyz, m[2].xyz), cross(m[2].xyz, m[0].xyz), cross(m[0].xyz, m[1].xyz));
    return cofactors * (1.0 / dot(m[0].xyz, cofactors[0]));
}

@vertex
fn glue_vertex(in: GlueAttributes) -> GlueVaryings {
    vertex_stage_gl_VertexID = i32(in.vertex);
    vertex_stage_gl_InstanceID = i32(in.instance);
    /*RUN_VERTEX*/
    var out: GlueVaryings;
    out.clip = vertex_stage_gl_Position;
    out.clip.z = (out.clip.z + out.clip.w) / 2.0;
    /*STORE*/
    return out;
}

@fragment
fn glue_fragment(in: GlueVaryings, @builtin(front_facing) front_facing: bool) -> GlueResult {
    fragment_stage_gl_FragCoord = in.clip;
    fragment_stage_gl_FrontFacing = front_facing;
    /*RUN_FRAGMENT*/
    return GlueResult(/*RESULT*/);
}
