// One cell of a reduced copy: the same pixels that the CPU backend reads.
#include "frame.glsl"

uniform vec2 u_size;
uniform vec2 u_cells;
uniform float u_rows_per_cell;
uniform float u_average;  // 0 takes the centre pixel alone
uniform float u_encoded;  // 1 averages sRGB values instead of linear light

vec3 value_at(vec2 pixel) {
    vec3 stored = stored_at((pixel + 0.5) / u_size);
    if (u_encoded < 0.5) return decode(stored);
    return u_srgb > 0.5 ? stored : linear_to_srgb(stored);
}

// Integer division, which GLSL 1.20 does not promise for large numbers.
vec2 quotient(vec2 dividend, vec2 divisor) {
    return floor((dividend + 0.5) / divisor);
}

void main() {
    vec2 cell = floor(gl_FragCoord.xy);
    if (u_average < 0.5) {
        gl_FragColor = vec4(value_at(quotient((2.0 * cell + 1.0) * u_size, 2.0 * u_cells)), 1.0);
        return;
    }
    vec2 start = quotient(cell * u_size, u_cells);
    vec2 span = max(quotient((cell + 1.0) * u_size, u_cells) - start, 1.0);
    float rows = min(span.y, u_rows_per_cell);
    vec3 total = vec3(0.0);
    for (float row = 0.0; row < rows; row += 1.0) {
        float y = floor(((2.0 * row + 1.0) * span.y + 0.5) / (2.0 * rows));
        for (float x = 0.0; x < span.x; x += 1.0) total += value_at(start + vec2(x, y));
    }
    gl_FragColor = vec4(total / (rows * span.x), 1.0);
}
