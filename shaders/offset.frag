// Adds an offset field to sRGB-encoded values.
#include "frame.glsl"

uniform sampler2D u_field;

void main() {
    vec3 stored = stored_at(v_uv);
    vec3 encoded = u_srgb > 0.5 ? stored : linear_to_srgb(stored);
    vec3 shifted = clamp(encoded + texture2D(u_field, v_uv).rgb, 0.0, 1.0);
    gl_FragColor = vec4(u_srgb > 0.5 ? shifted : srgb_to_linear(shifted), 1.0);
}
