// Shadows. `ShadowPlan` writes the block.

#if SHADOWS
struct ChiaroShadowMap {
    // From a position less `origin` to the map, in which x, y and depth run from 0 to 1.
    to_map: mat4x4f,
    // Its corner and side within the atlas, and its own side in texels.
    tile: vec4f,
    // The width of a texel at a distance of 1; for a directional light, at any.
    texel: f32,
    near: f32,
    far: f32,
    // How many maps its light has.
    count: f32,
    strength: f32,
    // How many texels apart the samples of the filter are.
    spread: f32,
    // How many texels a point is lifted off its surface.
    bias: f32,
    // The radius of the light; for a directional one, at a distance of 1.
    light_radius: f32,
}

struct ChiaroShadows {
    origin: vec3f,
    maps: array<ChiaroShadowMap, 144>,
}
var<uniform> chiaro_shadows: ChiaroShadows;
var chiaro_shadow_atlas: texture_depth_2d;
var chiaro_shadow_sampler: sampler_comparison;
#if SOFT_SHADOWS
// The same atlas, for its values.
var chiaro_shadow_depths: texture_2d<f32>;
#endif
#if TINTED_SHADOWS
// Laid out as the atlas is: what all translucent casters let through, and 1 less the depth of the nearest.
var chiaro_shadow_tints: texture_2d<f32>;
#endif
#if SHOW_CASCADES
var<private> chiaro_cascade_tint: vec3f = vec3f(1.0);
#endif

// What one shadow test needs. Positions are less the origin.
struct ChiaroReceiver {
    position: vec3f,
    normal: vec3f,
    to_light: vec3f,
    // From the light, or 0 for a directional one.
    offset: vec3f,
    first_map: u32,
}

// The map of a point light that sees a point, in the order +X, −X, +Y, −Y, −Z, +Z.
fn chiaro_cube_face(offset: vec3f) -> u32 {
    let size = abs(offset);
    if size.x >= size.y && size.x >= size.z {
        return u32(offset.x < 0.0);
    }
    return select(4u + u32(offset.z > 0.0), 2u + u32(offset.y < 0.0), size.y >= size.z);
}

// The place in the atlas, and the depth, of a point.
fn chiaro_in_atlas(map: ChiaroShadowMap, position: vec3f) -> vec3f {
    let clip = map.to_map * vec4f(position, 1.0);
    let at = clip.xyz / max(clip.w, 1e-30);
    // The outer texels of a directional map are empty, so what lies beyond it is lit.
    let within = clamp(at.xy, vec2f(1.5 / map.tile.w), vec2f(1.0 - 1.5 / map.tile.w));
    return vec3f(map.tile.xy + within * map.tile.z, min(at.z, 1.0));
}

fn chiaro_lit(at: vec3f) -> f32 {
    return textureSampleCompareLevel(chiaro_shadow_atlas, chiaro_shadow_sampler, at.xy, at.z);
}

#if TINTED_SHADOWS
fn chiaro_tint_texel(at: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(chiaro_shadow_tints));
    return textureLoad(chiaro_shadow_tints, vec2i(clamp(at * size, vec2f(0.0), size - 1.0)), 0);
}

// Whether the nearest translucent caster of a texel is in front of a depth, by more than a half float's rounding.
fn chiaro_is_tinted(texel: vec4f, depth: f32) -> bool {
    return texel.a > (1.0 - depth) * 1.001;
}

fn chiaro_tint(at: vec3f) -> vec3f {
    let texel = chiaro_tint_texel(at.xy);
    return select(vec3f(1.0), texel.rgb, chiaro_is_tinted(texel, at.z));
}

// The mean tint over a square of 1 to 2 texels, as the filter of the depths has it.
fn chiaro_filtered_tint(at: vec3f, width: f32) -> vec3f {
    let size = vec2f(textureDimensions(chiaro_shadow_tints));
    let within = fract(at.xy * size);
    let before = max(width / 2.0 - within, vec2f(0.0)) / width;
    let after = max(width / 2.0 - (1.0 - within), vec2f(0.0)) / width;
    let columns = vec3f(before.x, 1.0 - before.x - after.x, after.x);
    let rows = vec3f(before.y, 1.0 - before.y - after.y, after.y);
    let step = vec3f(1.0 / size, 0.0);
    return chiaro_tint_row(at - step.zyz, step.xzz) * columns * rows.x
        + chiaro_tint_row(at, step.xzz) * columns * rows.y
        + chiaro_tint_row(at + step.zyz, step.xzz) * columns * rows.z;
}

fn chiaro_tint_row(at: vec3f, step: vec3f) -> mat3x3f {
    return mat3x3f(chiaro_tint(at - step), chiaro_tint(at), chiaro_tint(at + step));
}
#endif

// The share of each colour of a light that one of its maps lets through.
fn chiaro_map_visibility(index: u32, receiver: ChiaroReceiver) -> vec3f {
    let map = chiaro_shadows.maps[index];
    let away = (map.to_map * vec4f(receiver.position, 1.0)).w;
    let texel = map.texel * away;
    // A surface at the angle θ to the map's axis changes in depth by tan θ across a texel, and lifting a point by h
    // gains h / cos θ. So the lift that clears the filter's footprint goes with sin θ.
    let cosine = dot(receiver.normal, normalize(vec3f(map.to_map[0].z, map.to_map[1].z, map.to_map[2].z)));
    let sine = sqrt(saturate(1.0 - cosine * cosine));
    // A few steps of the stored depth, which in a narrow beam are longer than a texel is wide.
    let rounding = 4e-7 * select(map.far, away * away / map.near, map.near > 0.0);
    let lift = receiver.normal * (map.bias * (rounding + texel * (0.25 + 1.42 * (1.0 + map.spread / 2.0) * sine)));
#if SOFT_SHADOWS
    if map.light_radius > 0.0 {
        return chiaro_soft_visibility(index, receiver, lift, texel);
    }
#endif
    let at = chiaro_in_atlas(map, receiver.position + lift);
    let half_step = vec3f(1.0, -1.0, 0.0) * (0.5 * map.spread * map.tile.z / map.tile.w);
    let lit = (chiaro_lit(at + half_step.xxz) + chiaro_lit(at + half_step.xyz) + chiaro_lit(at + half_step.yxz) + chiaro_lit(at + half_step.yyz)) / 4.0;
#if TINTED_SHADOWS
    return lit * chiaro_filtered_tint(at, 1.0 + map.spread);
#else
    return vec3f(lit);
#endif
}

#if SOFT_SHADOWS
// Evenly spread over the unit disc.
fn chiaro_spiral(index: i32, count: i32) -> vec2f {
    let angle = f32(index) * 2.3999632;
    return vec2f(cos(angle), sin(angle)) * sqrt((f32(index) + 0.5) / f32(count));
}

// The distance along a map's axis that a depth stands for.
fn chiaro_map_distance(map: ChiaroShadowMap, depth: f32, has_position: bool) -> f32 {
    return select(mix(map.near, map.far, depth), map.near * map.far / mix(map.far, map.near, depth), has_position);
}

// Percentage-closer soft shadows: the mean distance to what blocks the light gives the width of the penumbra. Samples
// lie in the plane of the surface, so that none is shadowed by the surface itself.
fn chiaro_soft_visibility(index: u32, receiver: ChiaroReceiver, lift: vec3f, texel: f32) -> vec3f {
    let map = chiaro_shadows.maps[index];
    let l = receiver.to_light;
    let has_position = any(receiver.offset != vec3f(0.0));
    let is_cube = has_position && map.count > 1.0;
    let right = normalize(cross(l, select(vec3f(0.0, 1.0, 0.0), vec3f(1.0, 0.0, 0.0), abs(l.y) > 0.9)));
    let up = cross(l, right);
    let slope = receiver.normal / max(dot(receiver.normal, l), 0.05);
    let plane = mat2x3f(right - l * dot(slope, right), up - l * dot(slope, up));

    let own = chiaro_map_distance(map, chiaro_in_atlas(map, receiver.position).z, has_position);
    let widest = min(map.light_radius * select(own - map.near, 2.0, has_position), 64.0 * texel);
    var blockers = vec2f(0.0);
    for (var step = 0; step < 24; step++) {
        // Denser in the middle, so that a thin caster is not missed.
        let spot = chiaro_spiral(step, 24);
        let shift = lift + plane * (spot * length(spot) * widest);
        let face = chiaro_shadows.maps[select(index, receiver.first_map + chiaro_cube_face(receiver.offset + shift), is_cube)];
        let at = chiaro_in_atlas(face, receiver.position + shift);
        var depth = textureLoad(chiaro_shadow_depths, vec2i(at.xy * vec2f(textureDimensions(chiaro_shadow_depths))), 0).x;
#if TINTED_SHADOWS
        let translucent = chiaro_tint_texel(at.xy);
        depth = select(depth, 1.0 - translucent.a, depth >= at.z && chiaro_is_tinted(translucent, at.z));
#endif
        let clip = face.to_map * vec4f(receiver.position + shift, 1.0);
        let blocker = chiaro_map_distance(face, depth, has_position);
        let gap = select(mix(face.near, face.far, clip.z) - blocker, clip.w / blocker - 1.0, has_position);
        blockers += select(vec2f(0.0), vec2f(gap, 1.0), depth < at.z);
    }
    let penumbra = clamp(map.light_radius * blockers.x / max(blockers.y, 1.0), texel, 64.0 * texel);
    var lit = vec3f(0.0);
    for (var step = 0; step < 32; step++) {
        let shift = lift + plane * (chiaro_spiral(step, 32) * penumbra);
        let face = chiaro_shadows.maps[select(index, receiver.first_map + chiaro_cube_face(receiver.offset + shift), is_cube)];
        let at = chiaro_in_atlas(face, receiver.position + shift);
#if TINTED_SHADOWS
        lit += chiaro_lit(at) * chiaro_tint(at);
#else
        lit += vec3f(chiaro_lit(at));
#endif
    }
    return lit / 32.0;
}
#endif

// The share of each colour of a light that its shadow leaves at a point.
fn chiaro_shadow(point: ChiaroShadingPoint, light: ChiaroLight, to_light: vec3f) -> vec3f {
    let tags = u32(light.tags);
    let has_position = (tags & 1u) == 1u;
#if ONE_SHADOW_MAP
    let first = 0u;
#else
    let first = (tags >> 2u) - 1u;
#endif
    let position = point.relative + (view.eye - chiaro_shadows.origin);
    let offset = select(vec3f(0.0), point.relative - light.position, has_position);
    let receiver = ChiaroReceiver(position, point.smooth_normal, to_light, offset, first);
#if ONE_SHADOW_MAP && !SHOW_CASCADES
    let lit = chiaro_map_visibility(first, receiver);
#else
    let count = u32(chiaro_shadows.maps[first].count);
    let last = first + count - 1u;

    // Of a directional light's cascades, the first that holds the point is used, blended into the next near its rim.
    var index = select(first, first + chiaro_cube_face(offset), has_position && count > 1u);
    var lit = vec3f(0.0);
    var left = 1.0;
    while left > 0.0 {
        let at = (chiaro_shadows.maps[index].to_map * vec4f(position, 1.0)).xy;
        let rim = max(abs(at.x - 0.5), abs(at.y - 0.5));
        let weight = left * select(saturate((0.48 - rim) / 0.05), 1.0, has_position || index == last);
        if weight > 0.0 {
            lit += weight * chiaro_map_visibility(index, receiver);
#if SHOW_CASCADES
            let tint = 0.6 + 0.4 * cos(f32(index - first) * 1.257 - vec3f(0.0, 2.094, 4.189));
            chiaro_cascade_tint *= mix(vec3f(1.0), tint, select(weight, 0.0, has_position));
#endif
        }
        left -= weight;
        index++;
    }
#endif
    return mix(vec3f(1.0), lit, chiaro_shadows.maps[first].strength);
}
#endif

#if BLOBS
// The share of all light that blob shadows leave at a point.
fn chiaro_blobs(point: ChiaroShadingPoint) -> f32 {
    var left = 1.0;
    for (var index = 0u; index < chiaro_lights.blob_count; index++) {
        let blob = chiaro_lights.blobs[index];
        let offset = point.relative - blob.position;
        let across = 1.0 - smoothstep(0.3, 1.0, length(offset.xz) * blob.inverse_radius);
        let below = select(0.0, saturate(1.0 + offset.y * blob.inverse_reach), offset.y < 0.0);
        left *= 1.0 - blob.strength * across * below * saturate(point.smooth_normal.y * 4.0);
    }
    return left;
}
#endif
