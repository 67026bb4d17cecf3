// Shows a matte as a grey level.
#include "cover.glsl"

uniform sampler2D u_matte_offset;
uniform sampler2D u_matte_slope;

void main() {
    gl_FragColor = vec4(vec3(cover(u_matte_offset, u_matte_slope, stored_at(v_uv))), 1.0);
}
