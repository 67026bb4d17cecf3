// The invariant of each pixel (Ebner 2009, shader 4), as grey or through a palette.
#include "frame.glsl"

uniform vec3 u_weights;
uniform vec3 u_sharp_red;
uniform vec3 u_sharp_green;
uniform vec3 u_sharp_blue;
uniform sampler2D u_surround;
uniform float u_noise;
uniform vec2 u_range;
uniform sampler2D u_palette;
uniform float u_palette_size;  // 1 for grey
uniform float u_strength;

float peak(vec3 color) {
    return max(color.r, max(color.g, color.b));
}

void main() {
    vec3 before = stored_at(v_uv);
    vec3 light = decode(before);
    vec3 sharp = vec3(dot(u_sharp_red, light), dot(u_sharp_green, light), dot(u_sharp_blue, light));
    vec3 value = linear_to_srgb(max(sharp, 0.0) * peak(light) / max(peak(sharp), 1e-9));

    float around = texture2D(u_surround, v_uv).r;
    float detail = dot(u_weights, log2(value + SRGB_OFFSET)) - around;
    float darkest = min(value.r, min(value.g, value.b));
    float headroom = (1.0 - peak(value)) / (1.0 - TRUST_FADES);
    float error = u_noise / (min(darkest, headroom) + SRGB_OFFSET);
    float invariant_value = around + detail * clamp(abs(detail) / error - 1.0, 0.0, 1.0);

    float shade = clamp((invariant_value - u_range.x) / (u_range.y - u_range.x), 0.0, 1.0);
    vec3 color = texture2D(u_palette, vec2((0.5 + shade * (u_palette_size - 1.0)) / u_palette_size, 0.5)).rgb;
    gl_FragColor = vec4(u_palette_size > 1.5 ? mix(before, color, u_strength) : vec3(shade), 1.0);
}
