#version 450
// Comes before a user's stage. A sampler is an index, so that it can be a field or a parameter, and the bodies of the
// hooks are replaced in the WGSL.
struct chiaro_sampler2D { int index; };
struct chiaro_samplerCube { int index; };
vec4 chiaro_hook_flat(int index, vec2 at) { return vec4(0.0); }
vec4 chiaro_hook_flat_level(int index, vec2 at, float level) { return vec4(0.0); }
vec4 chiaro_hook_cube(int index, vec3 at) { return vec4(0.0); }
vec4 chiaro_hook_cube_level(int index, vec3 at, float level) { return vec4(0.0); }
vec4 chiaro_hook_fetch(int index, ivec2 at, int level) { return vec4(0.0); }
ivec2 chiaro_hook_size(int index, int level) { return ivec2(0); }

vec4 chiaro_texture(chiaro_sampler2D map, vec2 at) { return chiaro_hook_flat(map.index, at); }
vec4 chiaro_texture(chiaro_samplerCube map, vec3 at) { return chiaro_hook_cube(map.index, at); }
vec4 chiaro_textureLod(chiaro_sampler2D map, vec2 at, float level) { return chiaro_hook_flat_level(map.index, at, level); }
vec4 chiaro_textureLod(chiaro_samplerCube map, vec3 at, float level) { return chiaro_hook_cube_level(map.index, at, level); }
vec4 chiaro_textureProj(chiaro_sampler2D map, vec3 at) { return chiaro_hook_flat(map.index, at.xy / at.z); }
vec4 chiaro_textureProj(chiaro_sampler2D map, vec4 at) { return chiaro_hook_flat(map.index, at.xy / at.w); }
vec4 chiaro_texelFetch(chiaro_sampler2D map, ivec2 at, int level) { return chiaro_hook_fetch(map.index, at, level); }
ivec2 chiaro_textureSize(chiaro_sampler2D map, int level) { return chiaro_hook_size(map.index, level); }

vec4 chiaro_gl_Position;
float chiaro_gl_PointSize;
int chiaro_gl_VertexID;
int chiaro_gl_InstanceID;
vec4 chiaro_gl_FragCoord;
bool chiaro_gl_FrontFacing;
float chiaro_gl_FragDepth;
vec4 chiaro_gl_FragColor;
