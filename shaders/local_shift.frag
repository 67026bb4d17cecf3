// Ebner 2009, shader 3, as a field for offset.frag: move the local average onto the grey axis.
uniform sampler2D u_average;
uniform float u_strength;
varying vec2 v_uv;

void main() {
    vec3 average = texture2D(u_average, v_uv).rgb;
    gl_FragColor = vec4(u_strength * (dot(average, vec3(1.0 / 3.0)) - average), 1.0);
}
