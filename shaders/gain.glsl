// Multiplies linear light by a gain field.
uniform sampler2D u_gain;  // for sRGB frames, gain ** (1 / 2.4), as the CPU interpolates it
uniform float u_keep_white;

vec3 by_gain(vec3 before) {
    vec3 gain = pow(texture2D(u_gain, v_uv).rgb, vec3(u_srgb > 0.5 ? 2.4 : 1.0));
    vec3 after = encode(decode(before) * gain);

    vec3 clipped = clamp((before - WHITE_STARTS) / (WHITE_ENDS - WHITE_STARTS), 0.0, 1.0);
    float brightest = max(after.r, max(after.g, after.b));
    return after + u_keep_white * clipped * max(min(before, brightest) - after, 0.0);
}
