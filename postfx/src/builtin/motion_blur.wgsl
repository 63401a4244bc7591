// After McGuire and others: each pixel gathers along the fastest motion near it, from whatever passes over it.

var<uniform> shutter: f32 = 0.5;

const TILE = 16;
// In pixels, each way: as far as `neighbours` looks.
const REACH = 32.0;
const STEPS = 24.0;

// Half of the streak of a pixel, and its distance.
fn streak(position: vec2f) -> vec3f {
    let stored = chiaro_texel(chiaro_motion, position);
    let half_way = stored.xy * screen.size * (max(shutter, 0.0) / 2.0);
    return vec3f(half_way * min(1.0, REACH / max(length(half_way), 1e-6)), stored.z);
}

fn longer(a: vec2f, b: vec2f) -> vec2f {
    return select(a, b, dot(b, b) > dot(a, a) * 1.01);
}

fn tiles(in: Pixel) -> vec4f {
    var fastest = vec2f(0.0);
    for (var index = 0; index < TILE * TILE; index++) {
        fastest = longer(fastest, streak(floor(in.position) * f32(TILE) + vec2f(vec2i(index % TILE, index / TILE)) + 0.5).xy);
    }
    return vec4f(fastest, 0.0, 0.0);
}

fn neighbours(in: Pixel) -> vec4f {
    var fastest = vec2f(0.0);
    for (var index = 0; index < 25; index++) {
        fastest = longer(fastest, chiaro_texel(chiaro_source, in.position + vec2f(vec2i(index % 5, index / 5) - 2)).xy);
    }
    return vec4f(fastest, 0.0, 0.0);
}

fn effect(in: Pixel) -> vec4f {
    let fastest = chiaro_texel(chiaro_helper, in.position / f32(TILE)).xy;
    if length(fastest) < 0.5 {
        return in.color;
    }
    let own = streak(in.position);
    var sum = vec4f(0.0);
    for (var step = 0.0; step < STEPS; step += 1.0) {
        // Half the samples follow the pixel's own motion, if it has any, since a neighbour's may cross it.
        let path = select(fastest, own.xy, step % 2.0 > 0.5 && length(own.xy) > 0.5);
        let offset = path * ((step + 0.5) / STEPS * 2.0 - 1.0);
        let other = streak(in.position + offset);
        // What is in front covers this pixel if it moves far enough. What is behind shows as this pixel moves away.
        let reach = select(length(own.xy), length(other.xy), other.z < own.z * 0.99);
        sum += mix(in.color, chiaro_sample(in.uv + offset / screen.size), saturate(reach - length(offset) + 1.0) * saturate(reach));
    }
    return sum / STEPS;
}
