// Averages the colour of each block of two pixels by two, among like blocks and over time.
#include "denoise.glsl"

uniform sampler2D u_last;
uniform sampler2D u_kept;
uniform float u_reach;
uniform float u_yielded;

vec3 block_at(vec2 block) {
    vec2 pixel = 2.0 * clamp(block, vec2(0.0), u_blocks - 1.0);
    vec3 upper = split_at(pixel) + split_at(pixel + vec2(1.0, 0.0));
    return (upper + split_at(pixel + vec2(0.0, 1.0)) + split_at(pixel + 1.0)) / 4.0;
}

void main() {
    vec2 block = floor(v_uv * u_blocks);
    vec3 own = block_at(block);
    vec3 sums = vec3(0.0);
    for (int down = -1; down <= 1; down++) {
        for (int across = -1; across <= 1; across++) {
            vec3 gap = block_at(block + u_reach * vec2(across, down)) - own;
            sums += likeness(gap, u_limits.x) * vec3(gap.yz, 1.0);
        }
    }
    vec3 way = vec3(0.0, sums.xy / sums.z);
    vec3 was = texture2D(u_last, v_uv).rgb;
    float weight = texture2D(u_kept, v_uv).r * likeness(own + way - was, u_limits.z);
    gl_FragColor = vec4(mix(own + way * (1.0 - u_yielded * weight), was, weight), 1.0);
}
