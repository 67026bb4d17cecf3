// The control panel's shapes and letters.
uniform sampler2D u_atlas;
varying vec2 v_uv;
varying vec4 v_color;

void main() {
    gl_FragColor = v_color * texture2D(u_atlas, v_uv);
}
