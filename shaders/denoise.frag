// Puts the averaged level and colour together.
#include "denoise.glsl"

uniform sampler2D u_level;
uniform sampler2D u_color;

void main() {
    vec2 pixel = floor(v_uv * u_size);
    vec2 own = split_at(pixel).yz;
    vec2 block = vec2((pixel.x + 0.5) / 2.0, floor(pixel.y / 2.0) + 0.5);
    vec2 way = texture2D(u_color, block / u_blocks).gb - own;
    vec2 color = own + way * min(2.0 * likeness(vec3(0.0, way), u_limits.z), 1.0);
    float green = texture2D(u_level, v_uv).r - (color.x + color.y) / 3.0;
    vec3 after = clamp(green + vec3(color.x, 0.0, color.y), 0.0, 1.0);
    gl_FragColor = vec4(u_srgb > 0.5 ? after : srgb_to_linear(after), 1.0);
}
