// One plane of a video, four samples to a texel, so that reading it back takes no more than it holds.
// The change from `before` to `after` is added to the plane as it came, so what lies outside RGB survives.
uniform sampler2D u_before;
uniform sampler2D u_after;
uniform sampler2D u_plane;
uniform float u_used;  // the share of that plane's rows that is picture
uniform float u_width;  // of the picture, in its samples
uniform vec3 u_weights;
varying vec2 v_uv;

float sample_at(float place) {
    vec2 uv = v_uv + vec2(place / u_width, 0.0);
    // A chroma sample lies between four pixels, and filtering gives their mean.
    vec3 change = texture2D(u_after, uv).rgb - texture2D(u_before, uv).rgb;
    return texture2D(u_plane, uv * vec2(u_used, 1.0)).r + dot(change, u_weights);
}

void main() {
    gl_FragColor = vec4(sample_at(-1.5), sample_at(-0.5), sample_at(0.5), sample_at(1.5));
}
