// Adds an offset field to sRGB-encoded values.
uniform sampler2D u_offset;

vec3 by_offset(vec3 stored) {
    vec3 shifted = clamp(as_srgb(stored) + texture2D(u_offset, v_uv).rgb, 0.0, 1.0);
    return u_srgb > 0.5 ? shifted : srgb_to_linear(shifted);
}
