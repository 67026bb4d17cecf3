// Ebner 2009, shader 2, as a field for offset.frag: encoded values are nearly logarithms.
#include "constants"

uniform sampler2D u_average;
uniform float u_strength;
varying vec2 v_uv;

void main() {
    gl_FragColor = vec4(u_strength * (LOG_INTERCEPT - LOG_SLOPE - texture2D(u_average, v_uv).rgb), 1.0);
}
