// A pixel's tone, as a ContrastNormalisation defines it.
#include "frame.glsl"

uniform vec2 u_size;
uniform vec3 u_luma;
uniform float u_knee;

vec3 srgb_at(vec2 pixel) {
    vec3 stored = stored_at(pixel / u_size);
    return u_srgb > 0.5 ? stored : linear_to_srgb(stored);
}

float tone_at(vec2 pixel) {
    float luma = dot(u_luma, srgb_at(pixel));
    return luma / (luma + u_knee);
}
