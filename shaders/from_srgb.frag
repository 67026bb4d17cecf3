// Copies an sRGB picture into the frame's own encoding.
#include "srgb.glsl"

uniform sampler2D u_picture;
uniform float u_srgb;
varying vec2 v_uv;

void main() {
    vec3 color = texture2D(u_picture, v_uv).rgb;
    gl_FragColor = vec4(u_srgb > 0.5 ? color : srgb_to_linear(color), 1.0);
}
