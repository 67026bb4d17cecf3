// Enlarges a matte along the frame's own edges.
#include "frame.glsl"

vec3 as_srgb(vec3 stored) {
    return u_srgb > 0.5 ? stored : linear_to_srgb(stored);
}

// The slope is against the mean sRGB value.
float cover(sampler2D offset, sampler2D slope, vec3 stored) {
    float level = dot(as_srgb(stored), vec3(1.0 / 3.0));
    return clamp(texture2D(offset, v_uv).r + texture2D(slope, v_uv).r * level, 0.0, 1.0);
}
