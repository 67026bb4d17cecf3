// Access to the frame, whatever its encoding and channel order.
// Declare one uniform to a line: gloo misses the others.
#include "constants"
#include "srgb.glsl"

uniform sampler2D u_frame;
uniform float u_srgb;
uniform float u_channels;  // 0 for RGB, 1 for BGR and 2 for grey
varying vec2 v_uv;

vec3 stored_at(vec2 uv) {
    vec3 color = texture2D(u_frame, uv).rgb;
    return u_channels > 1.5 ? color.rrr : u_channels > 0.5 ? color.bgr : color;
}

vec3 decode(vec3 stored) {
    return u_srgb > 0.5 ? srgb_to_linear(stored) : stored;
}

vec3 encode(vec3 light) {
    light = clamp(light, 0.0, 1.0);
    return u_srgb > 0.5 ? linear_to_srgb(light) : light;
}
