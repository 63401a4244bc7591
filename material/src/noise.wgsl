// Noise built on integer hashes, so that it is the same on every driver. `#import chiaro::noise`
// For 2D noise, give a constant z; for animated 2D noise, give the time.

// Mixes the bits of a number, with the multipliers of Chris Wellons's `lowbias32`.
fn hash(seed: u32) -> u32 {
    var bits = (seed ^ (seed >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return bits ^ (bits >> 16u);
}

fn hash_cell(cell: vec3i) -> u32 {
    let bits = bitcast<vec3u>(cell);
    return hash(bits.x + hash(bits.y + hash(bits.z + 1u)));
}

// A number in 0..1 for each cell. 24 bits, which a float holds exactly.
fn random(cell: vec3i) -> f32 {
    return f32(hash_cell(cell) >> 8u) / 16777216.0;
}

// A point in the unit cube for each cell.
fn random3(cell: vec3i) -> vec3f {
    return vec3f((vec3u(hash_cell(cell)) >> vec3u(0u, 10u, 20u)) & vec3u(1023u)) / 1023.0;
}

fn chiaro_corner(index: i32) -> vec3i {
    return vec3i(index & 1, (index >> 1u) & 1, index >> 2u);
}

// The weight of a cell's corner at a point in the cell. The quintic has no kink in its slope at the cell's walls.
fn chiaro_corner_weight(corner: vec3i, within: vec3f) -> f32 {
    let eased = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
    let weights = mix(1.0 - eased, eased, vec3f(corner));
    return weights.x * weights.y * weights.z;
}

// A smooth blend of `random` at the whole-numbered points, in 0..1.
fn value_noise(point: vec3f) -> f32 {
    var sum = 0.0;
    for (var index = 0; index < 8; index++) {
        let corner = chiaro_corner(index);
        sum += random(vec3i(floor(point)) + corner) * chiaro_corner_weight(corner, fract(point));
    }
    return sum;
}

// Perlin's kind of noise, within -1..1 and zero at the whole-numbered points.
fn gradient_noise(point: vec3f) -> f32 {
    var sum = 0.0;
    for (var index = 0; index < 8; index++) {
        let corner = chiaro_corner(index);
        let slope = normalize(random3(vec3i(floor(point)) + corner) - 0.5);
        sum += dot(slope, fract(point) - vec3f(corner)) * chiaro_corner_weight(corner, fract(point));
    }
    // With unit slopes the sum is at most half a cell's diagonal.
    return sum * 1.1547;
}

// The distances to the nearest and second nearest of points scattered one to a cell (Worley's noise).
fn cellular_noise(point: vec3f) -> vec2f {
    var nearest = vec2f(9.0);
    for (var index = 0; index < 27; index++) {
        let offset = vec3i(index % 3, index / 3 % 3, index / 9) - 1;
        let away = distance(vec3f(offset) + random3(vec3i(floor(point)) + offset), fract(point));
        nearest = vec2f(min(nearest.x, away), min(nearest.y, max(nearest.x, away)));
    }
    return nearest;
}

// Octaves of gradient noise, each twice as fine and half as strong as the last, within -1..1.
fn fractal_noise(point: vec3f, octaves: i32) -> f32 {
    var sum = 0.0;
    var total = 0.0;
    var strength = 1.0;
    for (var octave = 0; octave < octaves; octave++) {
        // Shifted, so that the octaves are not all zero at the same points.
        sum += strength * gradient_noise(point / strength + f32(octave) * 17.31);
        total += strength;
        strength *= 0.5;
    }
    return sum / max(total, 1.0);
}
