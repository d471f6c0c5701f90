// The conversions of section 3.4 of the specification.

// A divisor below this is taken for zero.
const TINY = 1e-12;

fn premultiply(color: vec4f) -> vec4f {
    return vec4f(color.rgb * color.a, color.a);
}

// Black where there is no alpha.
fn unpremultiply(color: vec4f) -> vec4f {
    return vec4f(select(vec3f(0.0), min(color.rgb / color.a, vec3f(1.0)), color.a > TINY), color.a);
}

// Alpha within 0 and 1, and each colour within 0 and alpha.
fn clamp_premultiplied(color: vec4f) -> vec4f {
    return min(saturate(color), vec4f(saturate(color.a)));
}

fn srgb_to_linear(c: vec3f) -> vec3f {
    return select(pow((c + 0.0556) / 1.0556, vec3f(2.4)), c / 12.92, c <= vec3f(0.03928));
}

fn linear_to_srgb(c: vec3f) -> vec3f {
    // `pow` is not defined at zero, and both sides of a `select` are evaluated.
    let positive = max(c, vec3f(1e-6));
    return select(1.0556 * pow(positive, vec3f(1.0 / 2.4)) - 0.0556, c * 12.92, c <= vec3f(0.00304));
}

// Takes premultiplied colour from one colour space to another.
fn convert(color: vec4f, from_linear: bool, to_linear: bool) -> vec4f {
    if from_linear == to_linear {
        return color;
    }
    let c = unpremultiply(color).rgb;
    var other: vec3f;
    if to_linear {
        other = srgb_to_linear(c);
    } else {
        other = linear_to_srgb(c);
    }
    return premultiply(vec4f(other, color.a));
}

// Luminance, if the colour is linear.
fn grey(color: vec4f) -> vec4f {
    return vec4f(vec3f(dot(color.rgb, vec3f(0.2126, 0.7152, 0.0722))), color.a);
}
