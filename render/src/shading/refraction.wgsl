// What is seen through glass. The ray is bent once, goes the thickness, and then looks into a backdrop: an image of
// what lies behind the glass.

#if REFRACTS
// It shows the whole picture, even for a tile.
var chiaro_backdrop: texture_2d<f32>;
var chiaro_backdrop_sampler: sampler;
#if DETAILED
// If that has fewer pixels than the picture, this has all those of the tile and its margin.
var chiaro_backdrop_detail: texture_2d<f32>;
var chiaro_backdrop_detail_sampler: sampler;
#endif

// The mean over about so many texels.
fn chiaro_blurred(image: texture_2d<f32>, filtering: sampler, device_position: vec2f, texels: f32) -> vec4f {
    let uv = device_position * vec2f(0.5, -0.5) + 0.5;
    let size = vec2f(textureDimensions(image));
    let width = max(texels, 1.0);
    let away = vec4f(0.4, 0.15, -0.4, -0.15) * (width - 1.0);
    let level = log2(width);
    return (textureSampleLevel(image, filtering, uv + away.xy / size, level)
        + textureSampleLevel(image, filtering, uv + away.zw / size, level)
        + textureSampleLevel(image, filtering, uv + away.wx / size, level)
        + textureSampleLevel(image, filtering, uv + away.yz / size, level)) / 4.0;
}

// The backdrop where a point is seen. `blur` is a share of the picture's height.
fn chiaro_backdrop_at(relative: vec3f, blur: f32) -> vec4f {
    let clip = view.relative_to_clip * vec4f(relative, 1.0);
    let in_picture = clip.xy / max(clip.w, 1e-20) * view.chiaro_crop.xy + view.chiaro_crop.zw;
    let texels = blur * f32(textureDimensions(chiaro_backdrop).y);
    let whole = chiaro_blurred(chiaro_backdrop, chiaro_backdrop_sampler, in_picture, texels);
#if DETAILED
    let in_detail = (in_picture - view.chiaro_detail_crop.zw) / view.chiaro_detail_crop.xy;
    let detail_texels = blur * f32(textureDimensions(chiaro_backdrop_detail).y) / view.chiaro_detail_crop.y;
    let detail = chiaro_blurred(chiaro_backdrop_detail, chiaro_backdrop_detail_sampler, in_detail, detail_texels);
    return mix(detail, whole, select(1.0, saturate(texels - 1.0), all(abs(in_detail) < vec2f(1.0))));
#else
    return whole;
#endif
}

// The light that reaches the eye through a point that passes this share of each colour. Its alpha is the share of the
// pixel through which whatever the image is laid over must show.
fn chiaro_transmitted(point: ChiaroShadingPoint, matter: Surface, way: f32, passing: vec3f) -> vec4f {
    let ior = max(matter.ior, 1.0);
    let inwards = refract(-point.to_eye, point.normal, 1.0 / ior);
    let spread = saturate(matter.roughness) * sqrt(saturate(2.0 * ior - 2.0));
    let blur = 0.2 * spread * spread;
    let middle = chiaro_backdrop_at(point.relative + inwards * way, blur);
#if DISPERSION
    // Red and blue have indices to either side of green's, as KHR_materials_dispersion says.
    let apart = (ior - 1.0) * 0.025 * max(matter.dispersion, 0.0);
    let red = chiaro_backdrop_at(point.relative + refract(-point.to_eye, point.normal, 1.0 / max(ior - apart, 1.0)) * way, blur);
    let blue = chiaro_backdrop_at(point.relative + refract(-point.to_eye, point.normal, 1.0 / (ior + apart)) * way, blur);
    let behind = vec3f(red.r, middle.g, blue.b);
    let empty = 1.0 - vec3f(red.a, middle.a, blue.a);
#else
    let behind = middle.rgb;
    let empty = vec3f(1.0 - middle.a);
#endif

    let open = passing * empty;
    if view.chiaro_is_cut_out > 0.0 {
        // Alpha is one number, so it stands for the colour that passes least. The others get their surplus as if a
        // middle grey lay behind.
        let clear = min(open.r, min(open.g, open.b));
        return vec4f(passing * behind + (open - clear) * 0.5, clear);
    }
    let beyond = chiaro_surroundings(point.relative, select(-point.to_eye, inwards, way > 0.0), spread);
    return vec4f(passing * behind + open * beyond, 0.0);
}
#endif
