// Stands in for the renderer's code, so that a material's source can be checked as soon as it is given.

fn chiaro_value_row(row: u32) -> vec4u {
    return vec4u(row);
}

#if CHIARO_WHOLE
struct ChiaroInstance {
    @location(15) chiaro_unused: f32,
}

fn chiaro_begin_vertex(instance: ChiaroInstance) {}

fn chiaro_begin_fragment() {}
#else
@vertex
fn chiaro_vertex() -> @builtin(position) vec4f {
#if CHIARO_DISPLACES
    _ = displace(Vertex());
#endif
    return vec4f();
}

@fragment
fn chiaro_fragment() -> @location(0) vec4f {
#if CHIARO_COLORS
    _ = surface(Fragment());
#endif
    return vec4f();
}
#endif
