// The RGB of a video's planes. Their rows may be padded past the picture.
uniform sampler2D u_luma;
uniform sampler2D u_blue;
uniform sampler2D u_red;
uniform vec2 u_used;  // the share of a row that is picture, for luma and for chroma
uniform mat4 u_to_rgb;
varying vec2 v_uv;

void main() {
    vec2 chroma = v_uv * vec2(u_used.y, 1.0);
    float luma = texture2D(u_luma, v_uv * vec2(u_used.x, 1.0)).r;
    vec4 stored = vec4(luma, texture2D(u_blue, chroma).r, texture2D(u_red, chroma).r, 1.0);
    gl_FragColor = vec4(clamp((u_to_rgb * stored).rgb, 0.0, 1.0), 1.0);
}
