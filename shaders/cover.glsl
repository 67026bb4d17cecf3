// Enlarges a matte along the frame's own edges.
#include "frame.glsl"

uniform sampler2D u_offset;
uniform sampler2D u_slope;  // against the mean sRGB value

float cover(vec3 stored) {
    vec3 levels = u_srgb > 0.5 ? stored : linear_to_srgb(stored);
    float level = dot(levels, vec3(1.0 / 3.0));
    return clamp(texture2D(u_offset, v_uv).r + texture2D(u_slope, v_uv).r * level, 0.0, 1.0);
}
