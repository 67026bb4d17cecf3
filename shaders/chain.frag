// Several corrections in one pass. Each is a function `by_NAME` of a stored colour, in NAME.glsl.
#include "cover.glsl"
#include "steps"

uniform float u_levels;  // of a texture between two passes, or 0 for floats

// So that a chain gives what separate passes would, on either backend.
vec3 as_stored(vec3 color) {
    color = u_channels > 1.5 ? color.rrr : color;
    return u_levels > 0.5 ? floor(color * u_levels + 0.5) / u_levels : color;
}

void main() {
    vec3 color = stored_at(v_uv);
#include "calls"
    gl_FragColor = vec4(color, 1.0);
}
