// A thin lens. Each pixel gathers from a spiral of others, from each as far as that one's disc reaches.

var<uniform> focus: f32 = 0.0;
var<uniform> blur: f32 = 8.0;

const SAMPLES = 96.0;

// The radius of a point's disc in pixels. It is `blur` at infinity and at half the distance of the focus.
fn confusion(depth: f32, sharpest: f32) -> f32 {
    return clamp(blur, 0.0, 64.0) * min(abs(1.0 - sharpest / max(depth, 1e-20)), 1.5);
}

fn effect(in: Pixel) -> vec4f {
    let sharpest = select(depth_at(vec2f(0.5)), focus, focus > 0.0);
    let own_depth = depth_at(in.uv);
    let own = confusion(own_depth, sharpest);
    var sum = in.color;
    for (var count = 1.0; count <= SAMPLES; count += 1.0) {
        let radius = 1.5 * clamp(blur, 0.0, 64.0) * sqrt(count / SAMPLES);
        let uv = (in.position + round(vec2f(cos(count * 2.3999632), sin(count * 2.3999632)) * radius)) / screen.size;
        let depth = depth_at(uv);
        // What lies behind a thing shows as far in as that thing is blurred.
        let disc = select(confusion(depth, sharpest), own, depth > own_depth);
        sum += mix(sum / count, chiaro_texel(chiaro_source, uv * screen.size), saturate(disc - radius + 0.5));
    }
    return sum / (SAMPLES + 1.0);
}
