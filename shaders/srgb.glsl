// The sRGB transfer curve, both ways.
vec3 srgb_to_linear(vec3 encoded) {
    vec3 curved = pow((max(encoded, 0.04045) + 0.055) / 1.055, vec3(2.4));
    return mix(encoded / 12.92, curved, step(0.04045, encoded));
}

vec3 linear_to_srgb(vec3 light) {
    vec3 curved = 1.055 * pow(max(light, 0.0031308), vec3(1.0 / 2.4)) - 0.055;
    return mix(light * 12.92, curved, step(0.0031308, light));
}
