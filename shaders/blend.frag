// Smooths a field over time.
uniform sampler2D u_before;
uniform sampler2D u_after;
uniform float u_weight;
varying vec2 v_uv;

void main() {
    gl_FragColor = mix(texture2D(u_before, v_uv), texture2D(u_after, v_uv), u_weight);
}
