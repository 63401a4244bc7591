// The triangle lies at the far plane, so drawing it clears depth too.

#if HAS_COLOR
var<uniform> color: vec4f;

@fragment
fn fragment() -> @location(0) vec4f {
    return color;
}
#endif
