// First the source is unfolded onto an octahedral square with mip levels. Then that is blurred by the GGX lobe.

struct Spark {
    direction: vec3f,
    power: vec3f,
}

struct Job {
    // Of the square being drawn.
    side: f32,
    // Along each axis of a texel when unfolding; in all when blurring.
    samples: f32,
    roughness: f32,
    sharpest_side: f32,
    source_level: f32,
    ceiling: f32,
    spark_count: f32,
    sparks: array<Spark, 32>,
}
var<uniform> job: Job;
#if CUBE
var source: texture_cube<f32>;
#else
var source: texture_2d<f32>;
#endif
var source_sampler: sampler;

const PI = 3.1415927;

#if BLUR
fn ggx(cosine: f32, alpha2: f32) -> f32 {
    let spread = (1.0 - cosine * cosine) + cosine * cosine * alpha2;
    return alpha2 / (PI * spread * spread);
}

@fragment
fn blur(in: ChiaroScreen) -> @location(0) vec4f {
    let n = normalize(chiaro_from_square(saturate((in.uv * job.side - 0.5) / (job.side - 2.0))));
    let right = normalize(cross(n, select(vec3f(0.0, 1.0, 0.0), vec3f(1.0, 0.0, 0.0), abs(n.y) > 0.999)));
    let frame = mat3x3f(right, cross(n, right), n);
    let alpha = max(job.roughness * job.roughness, 1e-4);
    let alpha2 = alpha * alpha;
    var sum = vec4f(0.0);
    for (var index = 0.0; index < job.samples; index += 1.0) {
        let share = (index + 0.5) / job.samples;
        let sine2 = alpha2 * share / (1.0 - share + alpha2 * share);
        let half_way = vec3f(vec2f(cos(index * 2.3999632), sin(index * 2.3999632)) * sqrt(sine2), sqrt(1.0 - sine2));
        let to_light = 2.0 * half_way.z * half_way - vec3f(0.0, 0.0, 1.0);
        if to_light.z > 0.0 {
            // Each sample reads the level whose texels are as large as the solid angle that it stands for.
            let spread = sine2 + (1.0 - sine2) * alpha2;
            let level = 0.5 * log2(job.sharpest_side * job.sharpest_side * spread * spread / (alpha2 * job.samples)) + 0.5;
            sum += vec4f(textureSampleLevel(source, source_sampler, chiaro_to_square(frame * to_light), max(level, 0.0)).rgb, 1.0) * to_light.z;
        }
    }
    // A spark is spread over a few texels at least, or it could fall between them.
    let wide = max(alpha, 2.0 / job.side);
    for (var index = 0u; index < u32(job.spark_count); index++) {
        let cosine = saturate(dot(n, job.sparks[index].direction));
        sum += vec4f(job.sparks[index].power * (job.samples * cosine * ggx(sqrt(0.5 + 0.5 * cosine), wide * wide) / 4.0), 0.0);
    }
    return vec4f(min(sum.rgb / sum.a, vec3f(60000.0)), 1.0);
}
#else
@fragment
fn unfold(in: ChiaroScreen) -> @location(0) vec4f {
    let count = u32(job.samples);
    var sum = vec4f(0.0);
    for (var index = 0u; index < count * count; index++) {
        let within = (vec2f(vec2u(index % count, index / count)) + 0.5) / job.samples - 0.5;
        let point = chiaro_from_square(in.uv + within / job.side);
        let nearness = inverseSqrt(dot(point, point));
        let direction = point * nearness;
#if CUBE
        let at = direction * vec3f(1.0, 1.0, -1.0);
#else
        let at = vec2f(0.5 + atan2(direction.z, direction.x) / (2.0 * PI), acos(clamp(direction.y, -1.0, 1.0)) / PI);
#endif
        let light = clamp(textureSampleLevel(source, source_sampler, at, job.source_level).rgb, vec3f(0.0), vec3f(job.ceiling));
        // By solid angle.
        sum += vec4f(light, 1.0) * (nearness * nearness * nearness);
    }
    return sum / sum.a;
}
#endif
