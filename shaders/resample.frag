// One step of the pyramid. At half size a bilinear sample is the mean of four texels.
uniform sampler2D u_source;
varying vec2 v_uv;

void main() {
    gl_FragColor = texture2D(u_source, v_uv);
}
