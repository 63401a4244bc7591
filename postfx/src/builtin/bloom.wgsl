// Every filter here has weights that sum to 1, so light is moved and none is made.

var<uniform> strength: f32 = 0.1;
var<uniform> radius: f32 = 0.7;

// The picture has not been checked yet. One sample is the mean of the four pixels that make this one.
fn first(in: Pixel) -> vec4f {
    return chiaro_finite(chiaro_sample(in.uv));
}

// The weights 1, 3, 3, 1 along each axis.
fn down(in: Pixel) -> vec4f {
    let away = vec4f(0.75, 0.75, -0.75, -0.75) / vec2f(textureDimensions(chiaro_source)).xyxy;
    return (chiaro_sample(in.uv + away.xy) + chiaro_sample(in.uv + away.zy) + chiaro_sample(in.uv + away.xw)
        + chiaro_sample(in.uv + away.zw)) / 4.0;
}

fn wider(uv: vec2f) -> vec4f {
    return textureSampleLevel(chiaro_helper, chiaro_helper_sampler, uv, 0.0);
}

fn up(in: Pixel) -> vec4f {
    let away = vec4f(0.5, 0.5, -0.5, -0.5) / vec2f(textureDimensions(chiaro_helper)).xyxy;
    let spread = (wider(in.uv + away.xy) + wider(in.uv + away.zy) + wider(in.uv + away.xw) + wider(in.uv + away.zw)) / 4.0;
    return mix(textureLoad(chiaro_source, vec2i(in.position), 0), spread, saturate(radius));
}

fn effect(in: Pixel) -> vec4f {
    return vec4f(mix(in.color.rgb, wider(in.uv).rgb, saturate(strength)), in.color.a);
}
