layout(location = 0) in vec3 position;
layout(location = 1) in vec3 local_normal;
layout(location = 2) in mat3x4 rows;
out vec3 world;
out vec3 world_normal;

void main() {
    world = vec4(position, 1.0) * rows;
    world_normal = vec4(local_normal, 0.0) * rows;
    gl_Position = u.to_clip * vec4(world, 1.0);
}
