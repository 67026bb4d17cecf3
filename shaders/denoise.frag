// Averages noise away, among like neighbours and over time. It writes sRGB, whatever the frame holds.
#include "frame.glsl"

uniform sampler2D u_noise;
uniform sampler2D u_kept;
uniform vec2 u_pixel;
uniform float u_reach;
uniform sampler2D u_memory;
uniform vec4 u_limits;  // as Denoise.limits gives them

vec3 split(vec3 color) {
    return vec3((color.r + color.g + color.b) / 3.0, color.rb - color.g);
}

vec3 at(vec2 offset) {
    vec3 stored = stored_at(v_uv + offset * u_pixel);
    return split(u_srgb > 0.5 ? stored : linear_to_srgb(stored));
}

float size_of(vec3 gap) {
    return gap.x * gap.x + u_limits.y * dot(gap.yz, gap.yz);
}

// The weighted differences of eight neighbours, and their weight.
vec4 ring(vec3 own, float step, float scale) {
    vec4 sums = vec4(0.0);
    for (int down = -1; down <= 1; down++) {
        for (int across = -1; across <= 1; across++) {
            vec3 gap = at(step * vec2(across, down)) - own;
            sums += max(1.0 - size_of(gap) * scale * u_limits.x, 0.0) * vec4(gap, 1.0);
        }
    }
    return sums - vec4(0.0, 0.0, 0.0, 1.0);
}

void main() {
    float deviation = texture2D(u_noise, v_uv).r;
    float scale = 1.0 / (deviation * deviation);
    vec3 own = at(vec2(0.0));
    vec4 near = ring(own, 1.0, scale) + vec4(0.0, 0.0, 0.0, 1.0);
    vec4 both = near + ring(own, u_reach, scale);
    vec3 smoothed = own + vec3(near.x / near.w, both.yz / both.w);

    vec3 was = split(texture2D(u_kept, v_uv).rgb);
    float weight = texture2D(u_memory, v_uv).r * max(1.0 - size_of(smoothed - was) * scale * u_limits.z, 0.0);
    smoothed.x = mix(own.x, smoothed.x, (1.0 - weight) * u_limits.w);
    vec3 after = mix(smoothed, was, weight);
    float green = after.x - (after.y + after.z) / 3.0;
    gl_FragColor = vec4(clamp(green + vec3(after.y, 0.0, after.z), 0.0, 1.0), 1.0);
}
