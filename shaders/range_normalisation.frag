// Ebner 2003, eq. 10-12: stretch the distance from the local average to the full range.
#include "frame.glsl"

uniform sampler2D u_average;
uniform sampler2D u_scale;
uniform float u_sigmoid;
uniform float u_strength;

void main() {
    vec3 light = decode(stored_at(v_uv));
    vec3 offset = (light - texture2D(u_average, v_uv).rgb) * texture2D(u_scale, v_uv).rgb;
    vec3 mapped = u_sigmoid > 0.5 ? 1.0 / (1.0 + exp(-max(offset, -40.0))) : clamp(offset + 0.5, 0.0, 1.0);
    gl_FragColor = vec4(encode(mix(light, mapped, u_strength)), 1.0);
}
