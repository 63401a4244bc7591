// What the source of every material can use.

struct View {
    world_to_camera: mat4x4f,
    camera_to_clip: mat4x4f,
    world_to_clip: mat4x4f,
    // From a world position minus `eye`. Subtracting first keeps precision far from the origin.
    relative_to_clip: mat4x4f,
    // The camera's world position.
    eye: vec3f,
    // Seconds.
    time: f32,
    // The camera's world direction.
    forward: vec3f,
    // 1 for a perspective camera and 0 for an orthographic one.
    perspective: f32,
    // The viewport, in the pixels that are being drawn.
    size: vec2f,
    corner: vec2f,
    // How many of those make one pixel of a line's width.
    pixel_scale: f32,
    // 1 if the image is laid over something unknown, which glass must then let through by its alpha.
    chiaro_is_cut_out: f32,
    // The distances along the view direction between which the translucent surfaces lie.
    chiaro_translucent_span: vec2f,
    // The scale and offset from this tile's device coordinates to those of the whole picture.
    chiaro_crop: vec4f,
    // The same for the part of the picture that a detailed backdrop shows.
    chiaro_detail_crop: vec4f,
}
var<uniform> view: View;

// From the object's space to the world's. A whole shader has it in its vertex stage.
var<private> model_matrix: mat4x4f;
// The colour of this one of a mesh's instances, in the vertex stage.
var<private> instance_color: vec4f = vec4f(1.0);

// A vertex in the object's space, as `displace` takes and returns it.
struct Vertex {
    position: vec3f,
    normal: vec3f,
    tangent: vec4f,
    uv: vec2f,
    uv1: vec2f,
    color: vec4f,
}

// A point on a surface, as `surface` takes it. Vectors are in world space and of unit length.
struct Fragment {
    position: vec3f,
    local_position: vec3f,
    // On the side that is seen.
    normal: vec3f,
    // Along +u, with the sign of the bitangent in w; all zero if the geometry has no tangents.
    tangent: vec4f,
    to_eye: vec3f,
    uv: vec2f,
    uv1: vec2f,
    // The colour of the vertices and of the instance.
    vertex_color: vec4f,
    // From the top left of the target.
    pixel: vec2f,
    front_facing: bool,
}

// What a surface is made of at one point. Colours are linear.
struct Surface {
    color: vec3f,
    alpha: f32,
    normal: vec3f,
    metallic: f32,
    roughness: f32,
    emissive: vec3f,
    // The share of indirect light that arrives.
    occlusion: f32,
    // Light from a light map, which `color` multiplies.
    baked: vec3f,
    // What a non-metal reflects when seen straight on, and a factor on all that it reflects.
    reflectance: vec3f,
    specular_weight: f32,
    // The layers of glTF's material extensions, as `Physical` describes them. Each costs time only in a shader that names it.
    clearcoat: f32,
    clearcoat_roughness: f32,
    clearcoat_normal: vec3f,
    sheen: vec3f,
    sheen_roughness: f32,
    transmission: f32,
    ior: f32,
    thickness: f32,
    // The share of each colour that is absorbed in one world unit, as a rate.
    absorption: vec3f,
    iridescence: f32,
    film_ior: f32,
    film_nanometres: f32,
    // The world direction in which highlights stretch, with the strength from 0 to 1 as its length.
    anisotropy: vec3f,
    // The rest is for the classic models. A negative ambient colour, the default, stands for `color`.
    ambient: vec3f,
    specular: vec3f,
    shininess: f32,
    // The lit tones of toon shading.
    bands: f32,
    // More layers of `Physical`. Members are added only here at the end, and in `older_sources.rs`.
    dispersion: f32,
    diffuse_transmission: f32,
    diffuse_transmission_color: vec3f,
}

// A rough white surface, tinted by vertex colours.
fn default_surface(in: Fragment) -> Surface {
    var out: Surface;
    out.color = in.vertex_color.rgb;
    out.alpha = in.vertex_color.a;
    out.normal = in.normal;
    out.roughness = 0.5;
    out.occlusion = 1.0;
    out.reflectance = vec3f(0.04);
    out.specular_weight = 1.0;
    out.clearcoat_normal = in.normal;
    out.ior = 1.5;
    out.film_ior = 1.3;
    out.film_nanometres = 400.0;
    out.ambient = vec3f(-1.0);
    out.specular = vec3f(1.0);
    out.shininess = 32.0;
    out.bands = 3.0;
    out.diffuse_transmission_color = vec3f(1.0);
    return out;
}

// Carries a normal from the object's space to the world's. The cofactor matrix is the inverse transpose up to a
// factor, and exists even for an object that is squashed flat.
fn world_normal(normal: vec3f) -> vec3f {
    let x = model_matrix[0].xyz;
    let y = model_matrix[1].xyz;
    let z = model_matrix[2].xyz;
    let yz = cross(y, z);
    let turned = yz * normal.x + cross(z, x) * normal.y + cross(x, y) * normal.z;
    // Scaled first, or the squares of a tiny object's cofactors would vanish.
    let largest = max(max(abs(turned.x), abs(turned.y)), max(abs(turned.z), 1e-30));
    return chiaro_direction(turned / select(largest, -largest, dot(x, yz) < 0.0));
}

// Grows from 0 where a surface faces the eye to 1 at its outline.
fn fresnel_rim(normal: vec3f, to_eye: vec3f, power: f32) -> f32 {
    return pow(clamp(1.0 - dot(normal, to_eye), 1e-20, 1.0), power);
}

// The linear colour of sRGB values.
fn from_srgb(values: vec3f) -> vec3f {
    return select(pow((max(values, vec3f(0.0)) + 0.055) / 1.055, vec3f(2.4)), values / 12.92, values <= vec3f(0.04045));
}

// Where a fragment finds what it reflects. A flat mesh whose material has a texture named `reflection` is a mirror, and
// the renderer binds the reflected picture to that.
fn reflection_uv(in: Fragment) -> vec2f {
    let at = (in.pixel - view.corner) / view.size;
    return vec2f(1.0 - at.x, at.y);
}

// The normal of the triangle itself, on the side that is seen.
fn face_normal(in: Fragment) -> vec3f {
    return chiaro_plane_normal(in.position - view.eye);
}

// Bends the normal by a texel of a tangent-space normal map (+X right, +Y up the image) that was sampled at `uv`.
fn mapped_normal(in: Fragment, uv: vec2f, texel: vec3f, strength: f32) -> vec3f {
    return surface_direction(in, uv, (texel * 2.0 - 1.0) * vec3f(strength, strength, 1.0));
}

// The unit world direction of a vector in tangent space: +X along u, +Y up the image and +Z along the normal.
fn surface_direction(in: Fragment, uv: vec2f, bend: vec3f) -> vec3f {
#if CHIARO_TANGENTS
    // The frame of the back is that of the front, negated.
    let right = in.tangent.xyz;
    let up = cross(in.normal, right) * in.tangent.w * select(-1.0, 1.0, in.front_facing);
#else
    let side = select(-1.0, 1.0, in.front_facing);
    let along = chiaro_uv_directions(in, uv);
    let right = along[0] * side;
    let up = -along[1] * side;
#endif
    return chiaro_direction(right * bend.x + up * bend.y + in.normal * bend.z);
}

// The unit directions, across the normal, in which u and v grow.
fn chiaro_uv_directions(in: Fragment, uv: vec2f) -> mat2x3f {
    let relative = in.position - view.eye;
    let length_x = max(length(dpdx(relative)), 1e-30);
    let across = dpdx(relative) / length_x;
    let down = dpdy(relative) / length_x;
    let uv_across = dpdx(uv);
    let uv_down = dpdy(uv);
    let scale = sign(uv_across.x * uv_down.y - uv_across.y * uv_down.x) / max(length(uv_across) + length(uv_down), 1e-30);
    let u = (across * uv_down.y - down * uv_across.y) * scale;
    let v = (down * uv_across.x - across * uv_down.x) * scale;
    let n = in.normal;
    return mat2x3f(chiaro_direction(u - n * dot(n, u)), chiaro_direction(v - n * dot(n, v)));
}

fn chiaro_plane_normal(position: vec3f) -> vec3f {
    return chiaro_direction(cross(chiaro_direction(dpdy(position)), chiaro_direction(dpdx(position))));
}

// Like `normalize`, but zero stays zero.
fn chiaro_direction(v: vec3f) -> vec3f {
    return v * inverseSqrt(max(dot(v, v), 1e-36));
}
