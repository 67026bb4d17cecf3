// Gives back the light lost under a matte.
#include "cover.glsl"

uniform sampler2D u_loss;  // the share of light ** (1 / 2.4) that full shadow takes

void main() {
    vec3 stored = stored_at(v_uv);
    vec3 kept = 1.0 - cover(stored) * texture2D(u_loss, v_uv).rgb;
    gl_FragColor = vec4(encode(decode(stored) / pow(kept, vec3(2.4))), 1.0);
}
