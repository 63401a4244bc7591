// Strips across the viewport, one for each six vertices and a pixel apart. All is in pixels.
struct Strips {
    top: f32,
    height: f32,
    viewport_height: f32,
}
var<uniform> strips: Strips;

var colors: texture_2d<f32>;
var weights: texture_2d<f32>;
#if HAS_DEPTH
var depths: texture_2d<f32>;
#endif

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    // The corners 0, 1, 2 and 1, 2, 3.
    let corner = index % 3u + index % 6u / 3u;
    let down = f32(index / 6u) + strips.top + strips.height * f32(corner >> 1u);
    return vec4f(f32(corner & 1u) * 2.0 - 1.0, 1.0 - 2.0 * down / strips.viewport_height, 0.0, 1.0);
}

struct Composited {
    @location(0) color: vec4f,
#if HAS_DEPTH
    @builtin(frag_depth) depth: f32,
#endif
}

@fragment
fn fragment(@builtin(position) pixel: vec4f) -> Composited {
    let at = vec2i(pixel.xy);
    let sum = min(textureLoad(colors, at, 0), vec4f(65504.0));
    let weight = textureLoad(weights, at, 0).xy;
    let scale = select(0.0, sum.a / weight.x, weight.x > 0.0);
    var out: Composited;
#if LESS_HOLDOUTS
    out.color = vec4f(sum.rgb, weight.y) * scale;
#else
    out.color = vec4f(sum.rgb * scale, sum.a);
#endif
#if HAS_DEPTH
    // A few steps nearer, so that a decal which lies in an opaque surface shows whichever way the two were rounded.
    out.depth = max(textureLoad(depths, at, 0).x - 4.0 / 16777216.0, 0.0);
#endif
    return out;
}
