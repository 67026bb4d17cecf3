// Ebner 2009, shader 1, as a field for gain.frag: divide by twice the local average.
uniform sampler2D u_average;
uniform float u_strength;
uniform float u_srgb;
varying vec2 v_uv;

void main() {
    vec3 gain = 0.5 / max(texture2D(u_average, v_uv).rgb, 1e-4);
    gl_FragColor = vec4(pow(gain, vec3(u_srgb > 0.5 ? u_strength / 2.4 : u_strength)), 1.0);
}
