// The nearest pixel of a chosen node is found along the row, and then among rows.

var<uniform> width: f32 = 3.0;
var<uniform> hidden_opacity: f32 = 0.4;
var<uniform> hidden_fill: f32 = 0.15;

fn farthest() -> f32 {
    return ceil(clamp(width, 0.0, 64.0));
}

// Its colour, and in alpha its distance plus 1, negative if it is hidden; 0 if there is none.
fn across(in: Pixel) -> vec4f {
    var nearest = vec4f(0.0);
    for (var offset = -farthest(); offset <= farthest(); offset += 1.0) {
        let mark = chiaro_texel(chiaro_source, in.position + vec2f(offset, 0.0));
        let away = abs(offset) + 1.0;
        nearest = select(nearest, vec4f(mark.rgb, mark.a * away), mark.a != 0.0 && (nearest.a == 0.0 || away < abs(nearest.a)));
    }
    return nearest;
}

fn effect(in: Pixel) -> vec4f {
    var nearest = vec4f(0.0);
    var least = 1e6;
    for (var offset = -farthest(); offset <= farthest(); offset += 1.0) {
        let mark = chiaro_texel(chiaro_helper, in.position + vec2f(0.0, offset));
        let squared = select(1e6, (abs(mark.a) - 1.0) * (abs(mark.a) - 1.0) + offset * offset, mark.a != 0.0);
        nearest = select(nearest, mark, squared < least);
        least = min(least, squared);
    }
    let line = saturate(width + 1.0 - sqrt(least)) * select(1.0, hidden_opacity, nearest.a < 0.0);
    let cover = saturate(select(line, select(0.0, hidden_fill, nearest.a < 0.0), least == 0.0));
    let alpha = mix(in.color.a, 1.0, cover);
    return vec4f(mix(in.color.rgb * in.color.a, to_srgb(nearest.rgb), cover) / max(alpha, 1e-9), alpha);
}
