// Solid textures made from noise, as linear colours. Features are about one unit wide. `#import chiaro::patterns`
#import chiaro::noise

fn clouds(point: vec3f) -> vec3f {
    let cover = smoothstep(-0.08, 0.3, fractal_noise(point, 5));
    return mix(vec3f(0.1, 0.3, 0.8), vec3f(1.0), cover);
}

// Plates of crust with glowing cracks between them.
fn lava(point: vec3f) -> vec3f {
    let churn = fractal_noise(point * 2.0, 3);
    let cells = cellular_noise(point + churn * 0.4);
    let heat = 1.0 - smoothstep(0.0, 0.3, cells.y - cells.x + churn * 0.15);
    let crust = vec3f(0.02, 0.012, 0.01) * (1.0 + churn);
    return crust + vec3f(heat * heat, 0.45 * pow(heat, 6.0), 0.04 * pow(heat, 12.0));
}

// Parallel veins, pushed about by noise.
fn marble(point: vec3f) -> vec3f {
    let vein = abs(sin(point.x * 2.0 + point.y + fractal_noise(point, 5) * 7.0));
    return mix(vec3f(0.06, 0.08, 0.1), vec3f(0.88, 0.87, 0.83), sqrt(sqrt(vein)));
}

// Growth rings around the Z axis, with a grain along it.
fn wood(point: vec3f) -> vec3f {
    let ring = fract(length(point.xy) * 3.0 + fractal_noise(point * vec3f(1.0, 1.0, 0.3), 2) * 1.2);
    let late = smoothstep(0.3, 0.9, ring) * (1.0 - smoothstep(0.9, 1.0, ring));
    let grain = value_noise(point * vec3f(40.0, 40.0, 2.0));
    return mix(vec3f(0.55, 0.29, 0.11), vec3f(0.2, 0.075, 0.02), late) * (0.85 + 0.3 * grain);
}
