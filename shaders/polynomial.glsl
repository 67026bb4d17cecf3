// Maps each colour by a field of polynomials, and keeps the brightest from passing through grey.
uniform sampler2D u_red;
uniform sampler2D u_green;
uniform sampler2D u_blue;
uniform sampler2D u_square;
uniform sampler2D u_toe;
uniform float u_toe_ends;
uniform vec3 u_luminance;

vec3 by_polynomial(vec3 before) {
    vec3 after = texture2D(u_red, v_uv).rgb * before.r
        + texture2D(u_green, v_uv).rgb * before.g
        + texture2D(u_blue, v_uv).rgb * before.b
        + texture2D(u_square, v_uv).rgb * before * before
        + texture2D(u_toe, v_uv).rgb * min(before, u_toe_ends);
    after = clamp(after, 0.0, 1.0);

    float grey = dot(before, u_luminance);
    float peak = max(before.r, max(before.g, before.b));
    float bright = clamp((peak - SHOULDER_STARTS) / (SHOULDER_ENDS - SHOULDER_STARTS), 0.0, 1.0);
    return mix(after, clamp(after, min(before, grey), max(before, grey)), bright);
}
