// Shows each pixel's contrast with its surround, in its own hue.
#include "tone.glsl"

uniform sampler2D u_slope;
uniform sampler2D u_offset;
uniform float u_dark;
uniform float u_strength;

void main() {
    vec2 pixel = gl_FragCoord.xy;
    float contrast = texture2D(u_slope, v_uv).r * tone_at(pixel) + texture2D(u_offset, v_uv).r;
    float shown = (1.0 + contrast * inversesqrt(1.0 + contrast * contrast)) / 2.0;

    vec3 before = srgb_at(pixel);
    float luma = dot(u_luma, before);
    float room = (1.0 - shown) / (max(before.r, max(before.g, before.b)) - luma + u_dark);
    vec3 after = shown + (before - luma) * min(shown / (luma + u_dark), room);
    after = clamp(mix(before, after, u_strength), 0.0, 1.0);
    gl_FragColor = vec4(u_srgb > 0.5 ? after : srgb_to_linear(after), 1.0);
}
