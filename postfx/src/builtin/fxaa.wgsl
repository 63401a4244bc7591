// Timothy Lottes's method: find the edge that a pixel lies on, walk to its ends, and blend across it by the place
// between them.

var<uniform> threshold: f32 = 0.125;

// Alpha counts too, so that a dark shape on a transparent background has edges.
fn luma(uv: vec2f) -> f32 {
    let color = chiaro_sample(uv);
    return sqrt(dot(saturate(color.rgb), vec3f(0.299, 0.587, 0.114))) + 0.5 * color.a;
}

// How many pixels the edge goes on for, and how the brightness differs where it ends.
fn walk(start: vec2f, along: vec2f, middle: f32, contrast: f32) -> vec2f {
    var found = vec2f(0.0);
    for (var step = 0; step < 12; step++) {
        found.x += select(1.0, 2.0, step > 5);
        found.y = luma(start + along * found.x) - middle;
        if abs(found.y) >= contrast / 4.0 {
            break;
        }
    }
    return found;
}

fn effect(in: Pixel) -> vec4f {
    let x = vec2f(1.0 / screen.size.x, 0.0);
    let y = vec2f(0.0, 1.0 / screen.size.y);
    let own = luma(in.uv);
    let sides = vec4f(luma(in.uv - x), luma(in.uv + x), luma(in.uv - y), luma(in.uv + y));
    let most = max(own, max(max(sides.x, sides.y), max(sides.z, sides.w)));
    let range = most - min(own, min(min(sides.x, sides.y), min(sides.z, sides.w)));
    if range < max(0.04, (most - 0.5) * threshold) {
        return in.color;
    }
    let corners = vec4f(luma(in.uv - x - y), luma(in.uv + x - y), luma(in.uv - x + y), luma(in.uv + x + y));
    let weights = vec3f(1.0, 2.0, 1.0);
    let bend_down = vec3f(corners.x + corners.z, sides.z + sides.w, corners.y + corners.w) - 2.0 * vec3f(sides.x, own, sides.y);
    let bend_across = vec3f(corners.x + corners.y, sides.x + sides.y, corners.z + corners.w) - 2.0 * vec3f(sides.z, own, sides.w);
    // The margins settle ties, which are common, the same way on every driver.
    let is_level = dot(abs(bend_down), weights) + 1e-3 >= dot(abs(bend_across), weights);
    let neighbours = select(sides.xy, sides.zw, is_level);
    let is_before = abs(neighbours.x - own) + 1e-3 >= abs(neighbours.y - own);
    let other = select(neighbours.y, neighbours.x, is_before);
    let across = select(x, y, is_level) * select(1.0, -1.0, is_before);
    let middle = (own + other) / 2.0;
    // The middle is read back, since a filter blends light and not its square root.
    let on_edge = luma(in.uv + across / 2.0);
    let back = walk(in.uv + across / 2.0, -select(y, x, is_level), on_edge, abs(other - own));
    let ahead = walk(in.uv + across / 2.0, select(y, x, is_level), on_edge, abs(other - own));
    let nearer = select(ahead, back, back.x < ahead.x);
    let shift = select(0.0, 0.5 - (nearer.x - 0.5) / (back.x + ahead.x - 1.0), (nearer.y < 0.0) != (own < middle));
    let lone = smoothstep(0.0, 1.0, abs((2.0 * dot(sides, vec4f(1.0)) + dot(corners, vec4f(1.0))) / 12.0 - own) / range);
    return picture_at(in.uv + across * max(shift, lone * lone * 0.5));
}
