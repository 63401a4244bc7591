#import chiaro::patterns

fn surface(in: Fragment) -> Surface {
    var out = default_surface(in);
    out.color = marble(in.position * 1.6);
    out.roughness = 0.25;
    return out;
}
