// Shows each pixel's contrast with its surround, in its own hue.
#include "tone.glsl"

uniform sampler2D u_lines;
uniform float u_blur;
uniform float u_dark;
uniform float u_strength;

float blurred_along(vec2 pixel) {
    vec2 side = vec2(1.0, 0.0);
    return mix(tone_at(pixel), (tone_at(pixel - side) + tone_at(pixel + side)) / 2.0, 2.0 * u_blur);
}

void main() {
    vec2 pixel = gl_FragCoord.xy;
    vec2 down = vec2(0.0, 1.0);
    float sides = (blurred_along(pixel - down) + blurred_along(pixel + down)) / 2.0;
    float contrast = dot(texture2D(u_lines, v_uv).rg, vec2(mix(blurred_along(pixel), sides, 2.0 * u_blur), 1.0));
    float shown = (1.0 + contrast * inversesqrt(1.0 + contrast * contrast)) / 2.0;

    vec3 before = srgb_at(pixel);
    float luma = dot(u_luma, before);
    float room = (1.0 - shown) / (max(before.r, max(before.g, before.b)) - luma + u_dark);
    vec3 after = shown + (before - luma) * min(shown / (luma + u_dark), room);
    after = clamp(mix(before, after, u_strength), 0.0, 1.0);
    gl_FragColor = vec4(u_srgb > 0.5 ? after : srgb_to_linear(after), 1.0);
}
