// Enlarges a matte along the frame's own edges.
#include "frame.glsl"

uniform sampler2D u_offset;
uniform sampler2D u_slope;  // against the mean sRGB value

vec3 as_srgb(vec3 stored) {
    return u_srgb > 0.5 ? stored : linear_to_srgb(stored);
}

float cover(vec3 stored) {
    float level = dot(as_srgb(stored), vec3(1.0 / 3.0));
    return clamp(texture2D(u_offset, v_uv).r + texture2D(u_slope, v_uv).r * level, 0.0, 1.0);
}
