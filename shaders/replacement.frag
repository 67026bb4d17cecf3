// Replaces the frame with a picture: linear light, or a grey level shown as it is.
#include "frame.glsl"

uniform sampler2D u_picture;
uniform float u_grey;

void main() {
    vec3 value = texture2D(u_picture, v_uv).rgb;
    gl_FragColor = vec4(u_grey > 0.5 ? clamp(value.rrr, 0.0, 1.0) : encode(value), 1.0);
}
