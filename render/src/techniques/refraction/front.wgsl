// Fills the image from a grid of 16 by 16 numbers.

var<uniform> grid: array<vec4f, 64>;

@fragment
fn fragment(in: ChiaroScreen) -> @location(0) vec4f {
    let cell = min(vec2u(in.uv * 16.0), vec2u(15u));
    let lane = vec4f(vec4u(cell.x & 3u) == vec4u(0u, 1u, 2u, 3u));
    return vec4f(dot(grid[cell.y * 4u + cell.x / 4u], lane));
}
