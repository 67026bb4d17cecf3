// Gives back the light lost under a matte.
#include "cover.glsl"

uniform sampler2D u_loss;  // the share of light ** (1 / 2.4) that full shadow takes
uniform sampler2D u_limit_offset;
uniform sampler2D u_limit_slope;

void main() {
    vec3 stored = stored_at(v_uv);
    float level = dot(as_srgb(stored), vec3(1.0 / 3.0));
    float most = texture2D(u_limit_offset, v_uv).r + texture2D(u_limit_slope, v_uv).r * level;
    vec3 lost = min(cover(stored), max(most, 0.0)) * texture2D(u_loss, v_uv).rgb;
    vec3 lifted = min((as_srgb(stored) + SRGB_OFFSET * lost) / (1.0 - lost), 1.0);
    gl_FragColor = vec4(u_srgb > 0.5 ? lifted : srgb_to_linear(lifted), 1.0);
}
