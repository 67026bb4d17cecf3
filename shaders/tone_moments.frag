// The mean tone of a cell, and the mean square.
#include "tone.glsl"

uniform float u_cell;

void main() {
    vec2 start = floor(gl_FragCoord.xy) * u_cell + 0.5;
    vec2 sums = vec2(0.0);
    for (float y = 0.0; y < u_cell; y += 1.0) {
        for (float x = 0.0; x < u_cell; x += 1.0) {
            float tone = tone_at(start + vec2(x, y));
            sums += vec2(tone, tone * tone);
        }
    }
    gl_FragColor = vec4(sums / (u_cell * u_cell), 0.0, 1.0);
}
