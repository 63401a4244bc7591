// What takes fragments away besides their material: clip planes, and a depth at each pixel.

#if CUT
// Fragments at this depth or nearer are left out. It may be a single texel.
var chiaro_cut: texture_2d<f32>;

fn chiaro_is_cut(pixel: vec4f) -> bool {
    let last = vec2i(textureDimensions(chiaro_cut)) - 1;
    return pixel.z <= textureLoad(chiaro_cut, min(vec2i(pixel.xy), last), 0).x;
}
#endif

#if CLIPPED
// Positions are less the camera's.
struct ChiaroClip {
    planes: array<vec4f, 16>,
    // From the device coordinates of the whole picture, and depth.
    to_relative: mat4x4f,
    // Takes a position and a 1 to a number that rises by 1 from one line of the hatching to the next.
    hatch: vec4f,
    // The direction that a cap faces, and how many pixels it is lifted that way in depth.
    cap_normal: vec3f,
    lift: f32,
    count: u32,
    // How many pixels a surface may reach past a plane.
    overshoot: f32,
}
var<uniform> chiaro_clipping: ChiaroClip;

// The width of a pixel at a point, in world units.
fn chiaro_pixel_width(relative: vec3f) -> f32 {
    let depth = select(1.0, dot(relative, view.forward), view.perspective > 0.0);
    return 2.0 * depth / (view.camera_to_clip[1].y * view.size.y);
}

fn chiaro_is_clipped(relative: vec3f) -> bool {
    let across = dpdx(relative);
    let down = dpdy(relative);
    let sight = chiaro_direction(select(view.forward, relative, view.perspective > 0.0));
    let pixel = chiaro_pixel_width(relative);
    // A face that lies in a plane is kept, however its position was rounded.
    let rounding = 4e-6 * length(relative);
    var least = 0.0;
    for (var index = 0u; index < chiaro_clipping.count; index++) {
        let plane = chiaro_clipping.planes[index];
        let per_pixel = abs(dot(plane.xyz, across)) + abs(dot(plane.xyz, down));
        let height = dot(plane, vec4f(relative, 1.0));
        let highest_sample = height + chiaro_clipping.overshoot * per_pixel;
        // On a sliver that is seen edge on, a small part of a pixel is a long way, and what is cut away would leave
        // specks. So no sample may be far past the plane, wherever the vertices were rounded to.
        let lowest_sample = height - (chiaro_clipping.overshoot + 1.0 / 16.0) * per_pixel;
        let two_pixels = 2.0 * pixel / max(length(cross(plane.xyz, sight)), 0.05);
        least = min(least, min(highest_sample, lowest_sample + two_pixels) + rounding);
    }
    return least < 0.0;
}
#endif

#if CAP
// Moves a point of a cap along its line of sight, so that it stays at its pixel and wins over the caps around it.
fn chiaro_lifted(relative: vec3f) -> vec3f {
    let to_eye = select(-view.forward, -relative, view.perspective > 0.0);
    let pixel = chiaro_pixel_width(relative);
    let height = dot(chiaro_clipping.cap_normal, to_eye);
    return relative + to_eye * select(0.0, chiaro_clipping.lift * pixel / max(height, 0.05 * length(to_eye) + 1e-30), height > 0.0);
}

// The share of its colour that a cap keeps under its hatching.
fn chiaro_hatching(relative: vec3f) -> f32 {
    let half_width = 0.1;
    let phase = dot(chiaro_clipping.hatch, vec4f(relative, 1.0));
    let per_pixel = max(fwidth(phase), 1e-6);
    let line = saturate((half_width - abs(fract(phase) - 0.5)) / per_pixel + 0.5);
    // Lines that are too close to tell apart become an even shade.
    return 1.0 - 0.75 * mix(line, 2.0 * half_width, smoothstep(0.25, 0.5, per_pixel));
}
#endif
