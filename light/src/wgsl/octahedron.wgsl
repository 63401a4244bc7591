// Directions as a square: +Y is the middle and −Y the corners. A filtered environment is a tile of such squares, the
// sharpest on the left and the others, each half as wide as the last, down its right side. The last is 16 texels wide.

fn chiaro_to_square(direction: vec3f) -> vec2f {
    let at = direction.xz / max(abs(direction.x) + abs(direction.y) + abs(direction.z), 1e-20);
    return select(at, (1.0 - abs(at.yx)) * select(vec2f(-1.0), vec2f(1.0), at >= vec2f(0.0)), direction.y < 0.0) * 0.5 + 0.5;
}

// On the octahedron, and so not of unit length.
fn chiaro_from_square(uv: vec2f) -> vec3f {
    let at = uv * 2.0 - 1.0;
    let y = 1.0 - abs(at.x) - abs(at.y);
    let across = select(at, (1.0 - abs(at.yx)) * select(vec2f(-1.0), vec2f(1.0), at >= vec2f(0.0)), y < 0.0);
    return vec3f(across.x, y, across.y);
}

// The top left texel of a level within its tile.
fn chiaro_level_corner(side: f32, level: f32) -> vec2f {
    return select(vec2f(side, side - round(side * exp2(1.0 - level))), vec2f(0.0), level < 0.5);
}

fn chiaro_tile_level(tiles: texture_2d<f32>, how: sampler, side: f32, tile: f32, square: vec2f, level: f32) -> vec3f {
    // The edges of the square lie on the middles of its outer texels, so that filtering has no seam. It
    // leaves out the last row and column, so that the folds along its axes lie on texels too.
    let texel = chiaro_level_corner(side, level) + 0.5 + square * (round(side * exp2(-level)) - 2.0);
    return textureSampleLevel(tiles, how, (texel + vec2f(0.0, tile * side)) / vec2f(textureDimensions(tiles)), 0.0).rgb;
}

// The light from a direction as a surface of some roughness reflects it. At 1 that is the cosine-weighted mean.
fn chiaro_prefiltered(tiles: texture_2d<f32>, how: sampler, side: f32, tile: f32, direction: vec3f, roughness: f32) -> vec3f {
    let last = round(log2(side)) - 4.0;
    let level = last * roughness * (2.0 - roughness);
    let sharper = min(floor(level), last - 1.0);
    let square = chiaro_to_square(direction);
    let blurred = chiaro_tile_level(tiles, how, side, tile, square, sharper + 1.0);
    if roughness == 1.0 {
        return blurred;
    }
    return mix(chiaro_tile_level(tiles, how, side, tile, square, sharper), blurred, level - sharper);
}
