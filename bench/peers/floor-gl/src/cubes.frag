// Chiaro's metallic-roughness model for one sun and ambient light. `floor-wgpu` has the same in WGSL.

in vec3 world;
in vec3 world_normal;
out vec4 pixel;

float saturate(float value) {
    return clamp(value, 0.0, 1.0);
}

float single_scattering(vec3 views, float alpha2) {
    vec3 spreads = vec3(1.0, alpha2, alpha2 * alpha2);
    vec3 above = mat3(1.00161, -22.4256, 137.857, 227.952, 188.458, -180.155, 2.31195, -8.15193, -0.675276) * spreads;
    vec3 below = mat3(1.0, -22.3902, 137.618, 239.563, 367.696, -209.162, 5.02294, 449.364, 158.159) * spreads;
    return clamp(dot(above, views) / dot(below, views), 0.3, 1.0);
}

float grazing_scattering(vec3 views, float alpha) {
    vec3 spreads = vec3(1.0, alpha, alpha * alpha);
    vec3 above = mat3(0.975285, -2.42164, 1.48118, 2.56176, -3.8897, 1.21073, -0.879254, -0.261697, 1.32192) * spreads;
    vec3 below = mat3(1.0, 1.16559, 10.8167, 18.2002, -87.2112, 152.961, 48.9612, 350.105, -437.933) * spreads;
    return saturate(dot(above, views) / dot(below, views));
}

void main() {
    vec3 normal = normalize(world_normal);
    vec3 to_eye = normalize(u.eye - world);
    vec3 half_way = normalize(u.to_sun + to_eye);
    float n_dot_l = saturate(dot(normal, u.to_sun));
    float n_dot_v = saturate(dot(normal, to_eye));
    float n_dot_h = saturate(dot(normal, half_way));
    float alpha = u.roughness * u.roughness;
    float alpha2 = alpha * alpha;
    vec3 f0 = mix(vec3(0.04), u.color, u.metallic);

    float spread = 1.0 + n_dot_h * n_dot_h * (alpha2 - 1.0);
    float masking = n_dot_l * sqrt(n_dot_v * n_dot_v * (1.0 - alpha2) + alpha2)
        + n_dot_v * sqrt(n_dot_l * n_dot_l * (1.0 - alpha2) + alpha2);
    float lobe = alpha2 / (spread * spread) * 0.5 / max(masking, 1e-9);
    float away = saturate(1.0 - dot(to_eye, half_way));
    float schlick = away * away * away * away * away;

    vec3 views = vec3(1.0, n_dot_v, n_dot_v * n_dot_v);
    float single = single_scattering(views, alpha2);
    float grazing = grazing_scattering(views, alpha);
    float lost = 1.0 / single - 1.0;
    float entering = 1.0 - (0.04 * (single - grazing) + grazing) * (1.0 + 0.04 * lost);

    vec3 sun = u.sun_color * n_dot_l;
    vec3 diffuse = sun * (0.96 * (1.0 - schlick)) + u.ambient * entering;
    vec3 specular = sun * mix(f0, vec3(1.0), schlick) * lobe + u.ambient * (f0 * (single - grazing) + grazing);
    pixel = vec4(u.color * (1.0 - u.metallic) * diffuse + specular * (1.0 + f0 * lost), 1.0);
}
