uniform sampler2D picture;
uniform bool flip;
uniform bool encode;
uniform bool premultiply;
out vec4 color;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    if (flip) {
        texel.y = textureSize(picture, 0).y - 1 - texel.y;
    }
    color = texelFetch(picture, texel, 0);
    if (encode) {
        // A target that blends its sRGB values needs those premultiplied. A glow is brighter than its alpha.
        float cover = premultiply ? max(max(color.r, color.g), max(color.b, max(color.a, 1e-6))) : 1.0;
        vec3 light = color.rgb / cover;
        color.rgb = cover * mix(1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, 12.92 * light, lessThan(light, vec3(0.0031308)));
    }
}
