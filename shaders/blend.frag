// Smooths a field over time.
uniform sampler2D u_before;
uniform sampler2D u_after;
uniform float u_weight;
uniform vec3 u_scale;  // with the offset, what a change of light did to the field
uniform vec3 u_offset;
varying vec2 v_uv;

void main() {
    vec3 before = texture2D(u_before, v_uv).rgb * u_scale + u_offset;
    gl_FragColor = vec4(mix(before, texture2D(u_after, v_uv).rgb, u_weight), 1.0);
}
