// Brightens a scene and its subject, without clipping.
uniform sampler2D u_lift;
uniform sampler2D u_base_offset;
uniform sampler2D u_base_slope;
uniform sampler2D u_subject;
uniform sampler2D u_subject_offset;
uniform sampler2D u_subject_slope;
uniform float u_hold;
uniform float u_plain;
uniform float u_knee;

float peak(vec3 color) {
    return max(color.r, max(color.g, color.b));
}

vec3 by_lift(vec3 stored) {
    vec3 before = as_srgb(stored);
    float field = texture2D(u_lift, v_uv).r;
    float region = texture2D(u_base_offset, v_uv).r + texture2D(u_base_slope, v_uv).r * peak(before);
    float level = dot(before, vec3(1.0 / 3.0));
    float back = field > 1.0 ? u_hold * region * region : level * level;
    float rolled = max(field * inversesqrt(1.0 + (field * field - 1.0) * back), min(field, 1.0));
    float covered = cover(u_subject_offset, u_subject_slope, stored);
    vec3 gain = u_plain * rolled * mix(vec3(1.0), texture2D(u_subject, v_uv).rgb, covered);
    float ceiling = mix(u_knee, 1.0, peak(before)) + SRGB_OFFSET;
    gain *= min(1.0, ceiling / peak(gain * (before + SRGB_OFFSET)));

    vec3 above_toe = gain * (before + SRGB_OFFSET) - SRGB_OFFSET;
    vec3 in_toe = gain * gain * before;
    vec3 after = clamp(mix(max(above_toe, in_toe), min(above_toe, in_toe), step(1.0, gain)), 0.0, 1.0);
    return u_srgb > 0.5 ? after : srgb_to_linear(after);
}
