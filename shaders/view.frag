// Shows a picture, or an upright strip of it, in the window.
#include "frame.glsl"

uniform vec2 u_strip;   // its left and right edges, as fractions of the picture's width
uniform vec2 u_spread;  // a quarter of a screen pixel when the picture is much reduced, else 0

void main() {
    vec2 uv = vec2(mix(u_strip.x, u_strip.y, v_uv.x), 1.0 - v_uv.y);
    vec3 color;
    if (u_spread.x > 0.0) {
        vec2 across = vec2(u_spread.x, -u_spread.y);
        color = 0.25 * (stored_at(uv + u_spread) + stored_at(uv - u_spread)
                        + stored_at(uv + across) + stored_at(uv - across));
    } else {
        color = stored_at(uv);
    }
    if (u_srgb < 0.5 && u_channels < 1.5) {  // a grey map is shown as it is stored
        color = linear_to_srgb(clamp(color, 0.0, 1.0));
    }
    gl_FragColor = vec4(color, 1.0);
}
