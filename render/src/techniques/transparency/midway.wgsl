var nearer: texture_2d<f32>;
var further: texture_2d<f32>;

// Where the further layer is missing, its value is behind everything, and so is the result.
@fragment
fn fragment(in: ChiaroScreen) -> @location(0) vec4f {
    let near = textureLoad(nearer, vec2i(in.pixel.xy), 0).x;
    let far = textureLoad(further, vec2i(in.pixel.xy), 0).x;
    let midway = (near + far) / 2.0;
    return vec4f(select(select(near, midway, midway < far), far, far > 1.0));
}
