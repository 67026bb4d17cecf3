// Brightens a scene and its subject, without clipping.
#include "cover.glsl"

uniform sampler2D u_field;
uniform sampler2D u_base_offset;
uniform sampler2D u_base_slope;
uniform sampler2D u_subject;
uniform float u_hold;
uniform float u_plain;
uniform float u_knee;

float peak(vec3 color) {
    return max(color.r, max(color.g, color.b));
}

void main() {
    vec3 stored = stored_at(v_uv);
    vec3 before = as_srgb(stored);
    float field = texture2D(u_field, v_uv).r;
    float region = texture2D(u_base_offset, v_uv).r + texture2D(u_base_slope, v_uv).r * peak(before);
    float level = dot(before, vec3(1.0 / 3.0));
    float back = field > 1.0 ? u_hold * region * region : level * level;
    float rolled = max(field * inversesqrt(1.0 + (field * field - 1.0) * back), min(field, 1.0));
    vec3 gain = u_plain * rolled * mix(vec3(1.0), texture2D(u_subject, v_uv).rgb, cover(stored));
    float ceiling = mix(u_knee, 1.0, peak(before)) + SRGB_OFFSET;
    gain *= min(1.0, ceiling / peak(gain * (before + SRGB_OFFSET)));

    vec3 above_toe = gain * (before + SRGB_OFFSET) - SRGB_OFFSET;
    vec3 in_toe = gain * gain * before;
    vec3 after = clamp(mix(max(above_toe, in_toe), min(above_toe, in_toe), step(1.0, gain)), 0.0, 1.0);
    gl_FragColor = vec4(u_srgb > 0.5 ? after : srgb_to_linear(after), 1.0);
}
