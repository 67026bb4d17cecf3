// Shows a matte as a grey level.
#include "cover.glsl"

void main() {
    gl_FragColor = vec4(vec3(cover(stored_at(v_uv))), 1.0);
}
