// Averages each pixel's level among like neighbours and over time.
#include "denoise.glsl"

uniform sampler2D u_last;
uniform sampler2D u_kept;

void main() {
    vec2 pixel = floor(v_uv * u_size);
    float own = split_at(pixel).x;
    vec2 sums = vec2(0.0);
    for (int down = -1; down <= 1; down++) {
        for (int across = -1; across <= 1; across++) {
            float gap = split_at(pixel + vec2(across, down)).x - own;
            sums += likeness(vec3(gap, 0.0, 0.0), u_limits.x) * vec2(gap, 1.0);
        }
    }
    float way = sums.x / sums.y;
    float was = texture2D(u_last, v_uv).r;
    float weight = texture2D(u_kept, v_uv).r * likeness(vec3(own + way - was, 0.0, 0.0), u_limits.z);
    gl_FragColor = vec4(mix(own + way * (1.0 - weight) * u_limits.w, was, weight), 0.0, 0.0, 1.0);
}
