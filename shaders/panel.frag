// Shows a piece of the window's overlay, whose top row comes first.
uniform sampler2D u_panel;
varying vec2 v_uv;

void main() {
    gl_FragColor = texture2D(u_panel, vec2(v_uv.x, 1.0 - v_uv.y));
}
