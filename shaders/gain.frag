// Multiplies linear light by a gain field.
#include "frame.glsl"

uniform sampler2D u_field;  // for sRGB frames, gain ** (1 / 2.4), as the CPU interpolates it
uniform float u_keep_white;

void main() {
    vec3 before = stored_at(v_uv);
    vec3 gain = pow(texture2D(u_field, v_uv).rgb, vec3(u_srgb > 0.5 ? 2.4 : 1.0));
    vec3 after = encode(decode(before) * gain);

    vec3 clipped = clamp((before - WHITE_STARTS) / (WHITE_ENDS - WHITE_STARTS), 0.0, 1.0);
    float brightest = max(after.r, max(after.g, after.b));
    gl_FragColor = vec4(after + u_keep_white * clipped * max(min(before, brightest) - after, 0.0), 1.0);
}
