fn surface(in: Fragment) -> Surface {
    var out = default_surface(in);
    out.color = from_srgb(in.normal * 0.5 + 0.5);
    return out;
}
