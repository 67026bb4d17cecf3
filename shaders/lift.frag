// Brightens a scene and its subject, without clipping.
#include "cover.glsl"

uniform sampler2D u_field;
uniform vec3 u_room;
uniform vec3 u_subject;
uniform float u_knee;

float peak(vec3 color) {
    return max(color.r, max(color.g, color.b));
}

void main() {
    vec3 stored = stored_at(v_uv);
    vec3 before = as_srgb(stored);
    vec3 gain = mix(u_room, u_subject, cover(stored));
    float ceiling = mix(u_knee, 1.0, peak(before)) + SRGB_OFFSET;
    gain *= min(texture2D(u_field, v_uv).r, ceiling / peak(gain * (before + SRGB_OFFSET)));

    vec3 above_toe = gain * (before + SRGB_OFFSET) - SRGB_OFFSET;
    vec3 in_toe = gain * gain * before;
    vec3 after = clamp(mix(max(above_toe, in_toe), min(above_toe, in_toe), step(1.0, gain)), 0.0, 1.0);
    gl_FragColor = vec4(u_srgb > 0.5 ? after : srgb_to_linear(after), 1.0);
}
