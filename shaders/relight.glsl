// Gives back the light lost under a matte.
uniform sampler2D u_loss;  // the share of light ** (1 / 2.4) that full shadow takes
uniform sampler2D u_shadow_offset;
uniform sampler2D u_shadow_slope;
uniform sampler2D u_limit_offset;
uniform sampler2D u_limit_slope;

vec3 by_relight(vec3 stored) {
    float covered = cover(u_shadow_offset, u_shadow_slope, stored);
    vec3 lost = min(covered, cover(u_limit_offset, u_limit_slope, stored)) * texture2D(u_loss, v_uv).rgb;
    vec3 lifted = min((as_srgb(stored) + SRGB_OFFSET * lost) / (1.0 - lost), 1.0);
    return u_srgb > 0.5 ? lifted : srgb_to_linear(lifted);
}
