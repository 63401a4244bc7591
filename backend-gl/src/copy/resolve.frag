uniform sampler2DMS samples;
out vec4 color;

// Each fetch decodes sRGB and the framebuffer encodes it again, so the mean is one of light.
void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    vec4 sum = vec4(0.0);
    for (int index = 0; index < 4; index++) {
        sum += texelFetch(samples, texel, index);
    }
    color = sum / 4.0;
}
