#version 330 core

layout(std140) uniform Uniforms {
    mat4 to_clip;
    vec3 eye;
    float ambient;
    vec3 to_sun;
    vec3 sun_color;
    float metallic;
    vec3 color;
    float roughness;
} u;
