// The triangles of the control panel, given in pixels from the window's top left.
uniform vec2 u_size;
attribute vec2 a_position;
attribute vec2 a_uv;
attribute vec4 a_color;
varying vec2 v_uv;
varying vec4 v_color;

void main() {
    v_uv = a_uv;
    v_color = a_color;
    gl_Position = vec4((2.0 * a_position / u_size - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
