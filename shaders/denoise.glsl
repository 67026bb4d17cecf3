// What the three passes of corrections.Denoise share. They work on sRGB, whatever the frame holds.
#include "frame.glsl"

uniform sampler2D u_noise;
uniform vec2 u_size;
uniform vec2 u_blocks;
uniform vec4 u_limits;  // ALIKE and STILL as inverse squares, in x and z; COLOR in y, and LEVEL in w

// A pixel's level, and its two outer channels against green.
vec3 split_at(vec2 pixel) {
    vec3 stored = stored_at((clamp(pixel, vec2(0.0), u_size - 1.0) + 0.5) / u_size);
    vec3 color = u_srgb > 0.5 ? stored : linear_to_srgb(stored);
    return vec3((color.r + color.g + color.b) / 3.0, color.rb - color.g);
}

float likeness(vec3 gap, float limit) {
    float deviation = texture2D(u_noise, v_uv).r;
    return max(1.0 - (gap.x * gap.x + u_limits.y * dot(gap.yz, gap.yz)) * limit / (deviation * deviation), 0.0);
}
