// What the source of every effect can use.

struct Screen {
    // In pixels.
    size: vec2f,
    // Seconds.
    time: f32,
    chiaro_exposure: f32,
    // Where this pass's pixels start in its target, and in its source.
    chiaro_corner: vec2f,
    chiaro_origin: vec2f,
    chiaro_half_size: vec2f,
    chiaro_slope: vec2f,
    // The camera's world position, and its far plane.
    eye: vec3f,
    far: f32,
    // The camera's right, up and forward directions.
    axes: mat3x3f,
    chiaro_background: vec4f,
}
var<uniform> screen: Screen;

struct Pixel {
    color: vec4f,
    // From (0, 0) at the top left to (1, 1).
    uv: vec2f,
    // The same in pixels. The middle of the first is (0.5, 0.5).
    position: vec2f,
}

var chiaro_source: texture_2d<f32>;
var chiaro_source_sampler: sampler;
var chiaro_surfaces: texture_2d<f32>;
var chiaro_motion: texture_2d<f32>;

// The picture that comes into this effect, filtered, in the same form as `Pixel::color`.
fn picture_at(uv: vec2f) -> vec4f {
#if CHIARO_DISPLAY
    return chiaro_encode(chiaro_sample(uv));
#else
    return chiaro_sample(uv);
#endif
}

// The distance of what is opaque along the view direction, or the far plane.
fn depth_at(uv: vec2f) -> f32 {
    return min(chiaro_texel(chiaro_surfaces, uv * screen.size).w, screen.far);
}

// Its unit normal in world space, or zero.
fn normal_at(uv: vec2f) -> vec3f {
    return chiaro_texel(chiaro_surfaces, uv * screen.size).xyz;
}

// Its position in world space.
fn position_at(uv: vec2f) -> vec3f {
    return screen.eye + chiaro_relative(uv, depth_at(uv));
}

// How far it moved since the last picture, in UV units.
fn motion_at(uv: vec2f) -> vec2f {
    return chiaro_texel(chiaro_motion, uv * screen.size).xy;
}

// A number in 0..1 for each pixel, the same on every driver.
fn noise_at(position: vec2f) -> f32 {
    var bits = u32(position.x) * 0x9e3779b9u + u32(position.y) * 0x85ebca6bu;
    bits = (bits ^ (bits >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return f32(bits >> 8u) / 16777216.0;
}

// The sRGB values of a linear colour.
fn to_srgb(color: vec3f) -> vec3f {
    return select(1.055 * pow(max(color, vec3f(1e-6)), vec3f(1.0 / 2.4)) - 0.055, color * 12.92, color <= vec3f(0.0031308));
}

// The linear colour of sRGB values.
fn from_srgb(values: vec3f) -> vec3f {
    return select(pow((max(values, vec3f(0.0)) + 0.055) / 1.055, vec3f(2.4)), values / 12.92, values <= vec3f(0.04045));
}

// Light that was added where nothing is gets the alpha that it needs.
fn chiaro_encode(stored: vec4f) -> vec4f {
    let alpha = saturate(max(max(stored.r, stored.g), max(stored.b, stored.a)));
    return vec4f(to_srgb(saturate(stored.rgb / max(alpha, 1e-9))), alpha);
}

fn chiaro_decode(shown: vec4f) -> vec4f {
    return vec4f(from_srgb(shown.rgb) * shown.a, shown.a);
}

// NaN becomes 0 and infinity 1. The test is on bits, since a compiler may assume that neither exists.
fn chiaro_finite(value: vec4f) -> vec4f {
    let bits = bitcast<vec4u>(value);
    let is_finite = (bits & vec4u(0x7fffffffu)) < vec4u(0x7f800000u);
    return select(vec4f(bits == vec4u(0x7f800000u)), clamp(value, vec4f(0.0), vec4f(65504.0)), is_finite);
}

fn chiaro_sample(uv: vec2f) -> vec4f {
    return textureSampleLevel(chiaro_source, chiaro_source_sampler, uv, 0.0);
}

// The texel that holds a position, or the nearest.
fn chiaro_texel(image: texture_2d<f32>, position: vec2f) -> vec4f {
    return textureLoad(image, vec2i(clamp(position, vec2f(0.5), vec2f(textureDimensions(image)) - 0.5)), 0);
}

// A world position less the camera's.
fn chiaro_relative(uv: vec2f, depth: f32) -> vec3f {
    let across = (uv * 2.0 - 1.0) * vec2f(1.0, -1.0) * (screen.chiaro_half_size + screen.chiaro_slope * depth);
    return screen.axes * vec3f(across, depth);
}

fn chiaro_bright(color: vec4f, threshold: f32) -> vec4f {
    return vec4f(select(vec3f(0.0), color.rgb, color.r + color.g + color.b >= threshold), color.a);
}

// The classic blur along one axis, of what is at least as bright as `threshold`.
fn chiaro_tent(image: texture_2d<f32>, position: vec2f, axis: vec2f, radius: f32, threshold: f32) -> vec4f {
    let reach = round(clamp(radius, 0.0, 1024.0));
    var sum = vec4f(0.0);
    for (var offset = -reach; offset <= reach; offset += 1.0) {
        sum += chiaro_bright(chiaro_texel(image, position + axis * offset), threshold) * (reach - abs(offset) + 1.0);
    }
    return sum / ((reach + 1.0) * (reach + 1.0));
}

// The mean over a block of 4 by 4 pixels, of those that lie near the plane of this one.
fn chiaro_denoised(image: texture_2d<f32>, position: vec2f) -> vec4f {
    let own = chiaro_texel(chiaro_surfaces, position);
    let depth = min(own.w, screen.far);
    let here = chiaro_relative(position / screen.size, depth);
    let slack = 0.02 * (screen.chiaro_half_size.y + screen.chiaro_slope.y * depth);
    let normal = select(own.xyz, screen.axes[2], own.w > screen.far);
    var sum = vec4f(0.0);
    var total = 0.0;
    for (var index = 0; index < 16; index++) {
        let other = position + vec2f(vec2i(index & 3, index >> 2u) - 2);
        let uv = other / screen.size;
        let weight = saturate(2.0 - abs(dot(chiaro_relative(uv, depth_at(uv)) - here, normal)) / slack);
        sum += chiaro_texel(image, other) * weight;
        total += weight;
    }
    return sum / max(total, 1e-6);
}
