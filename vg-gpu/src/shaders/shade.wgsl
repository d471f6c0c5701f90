// Stages 5 to 8 for one quad. The overrides choose a pipeline's parts, and the rest is compiled away.

override OUTPUT: u32;
const CLEAR = 0u;
const MASK = 1u;
const OVER = 2u;

override PAINT: u32;

override SOURCE: u32;
const IMAGE = 1u;
const MULTIPLY = 2u;
const STENCIL = 3u;
const LAYER = 4u;

override FILTER: u32;
const MATRIX_FILTER = 1u;
const BLEND_FILTER = 2u;

override EQUATION: u32;
override SOURCE_LINEAR: bool;
override TARGET_LINEAR: bool;
override TARGET_PREMULTIPLIED: bool;
override GREY: bool;
override THROUGH_LIGHT: bool;
// The largest value of each of the target's channels, a byte each, or zero for one that it lacks.
override STEPS: u32;

@group(0) @binding(2) var atlas: texture_2d<f32>;
// The target as it was before this pass.
@group(0) @binding(3) var backdrop: texture_2d<f32>;
// One minus the surface's mask.
@group(0) @binding(4) var unmasked: texture_2d<f32>;
@group(0) @binding(5) var layer_above: texture_2d<f32>;
@group(0) @binding(6) var bilinear: sampler;

struct Quad {
    @builtin(position) position: vec4f,
    // A rectangle's edges; or a slot's shift and zoom; or the corner and width of ready coverage.
    @location(0) @interpolate(flat) cover: vec4f,
    // A solid colour, a layer's opacity, or the terms of a mask operation.
    @location(1) @interpolate(flat) color: vec4f,
    // The records of the paint, the image and the filter. Then 8 bits of Porter-Duff factors, one for masking, and
    // the channel of a subpixel draw, counted from 1.
    @location(2) @interpolate(flat) links: vec4u,
    // Which of the three `cover` is, and the address of ready coverage.
    @location(3) @interpolate(flat) lookup: vec2u,
}

@vertex
fn corner(
    @builtin(vertex_index) index: u32,
    @location(0) corners: vec4f,
    @location(1) cover: vec4f,
    @location(2) color: vec4f,
    @location(3) links: vec4u,
    @location(4) lookup: vec2u,
) -> Quad {
    let position = select(corners.xy, corners.zw, vec2((index & 1u) != 0u, (index & 2u) != 0u));
    return Quad(vec4f(position, 0.0, 1.0), cover, color, links, lookup);
}

// A plane that does not exist is one texel of zeros.
fn pixel(plane: texture_2d<f32>, at: vec2f) -> vec4f {
    return textureLoad(plane, min(vec2u(at), textureDimensions(plane) - 1u), 0);
}

fn coverage(quad: Quad, at: vec2f) -> f32 {
    var share: f32;
    if quad.lookup.x == 0u {
        let sides = saturate(min(quad.cover.zw, at + 0.5) - max(quad.cover.xy, at - 0.5));
        share = sides.x * sides.y;
    } else if quad.lookup.x == 1u {
        // At a zoom of two the centre falls between four texels, and one lookup averages them.
        let position = (at * quad.cover.z + quad.cover.xy) / vec2f(textureDimensions(atlas));
        share = round(textureSampleLevel(atlas, bilinear, position, 0.0).r * 16.0) / 16.0;
    } else {
        let inside = vec2u(at - quad.cover.xy);
        let index = inside.y * u32(quad.cover.z) + inside.x;
        share = f32((heap_word(quad.lookup.y, index / 4u) >> (index % 4u * 8u)) & 255u) / 255.0;
    }
    if (quad.links.w & 256u) != 0u {
        share *= 1.0 - pixel(unmasked, at).a;
    }
    return round(share * 255.0) / 255.0;
}

fn paint(quad: Quad, at: vec2f) -> vec4f {
    var color = quad.color;
    if PAINT == GRADIENT {
        color = gradient(quad.links.x, at);
    } else if PAINT == PATTERN {
        color = image(quad.links.x, at);
    } else if PAINT == COMPOSED {
        color = composed(quad.links.x, at);
    }
    return color;
}

// A matrix is five columns; a blend is a colour and then its equation and factors.
fn filtered(address: u32, color: vec4f) -> vec4f {
    if FILTER == MATRIX_FILTER {
        let factors = mat4x4f(
            table_floats(address),
            table_floats(address + 1u),
            table_floats(address + 2u),
            table_floats(address + 3u),
        );
        return premultiply(saturate(factors * unpremultiply(color) + table_floats(address + 4u)));
    } else if FILTER == BLEND_FILTER {
        let above = table_floats(address);
        let mode = table_words(address + 1u);
        return blend(mode.x, mode.y, above, above.aaaa, color);
    }
    return color;
}

// Blends into the pixel that the target holds, and rounds the result to the target's depth.
fn composite(quad: Quad, source: vec4f, alphas: vec4f, share: f32) -> vec4f {
    let steps = vec4f((vec4u(STEPS) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u));
    let missing = steps == vec4f(0.0);
    let stored = select(pixel(backdrop, quad.position.xy), vec4f(1.0), missing);
    let old = select(premultiply(stored), stored, TARGET_PREMULTIPLIED);
    let blended = blend(EQUATION, quad.links.w, source, alphas, old);
    let lerped = mix(convert(old, false, THROUGH_LIGHT), convert(blended, false, THROUGH_LIGHT), share);
    let mixed = clamp_premultiplied(select(convert(lerped, THROUGH_LIGHT, false), blended, share > 0.999));
    let encoded = select(unpremultiply(mixed), mixed, TARGET_PREMULTIPLIED);
    // Ties round up, even after a division by alpha has left them a few bits short.
    var out = select(floor(encoded * steps + 0.50001) / steps, vec4f(1.0), missing);
    if TARGET_PREMULTIPLIED {
        out = clamp_premultiplied(out);
    }
    // A subpixel draw writes its own channel of an opaque pixel. Of any other, the green draw writes all.
    let channel = quad.links.w >> 9u;
    let written = select(vec4(channel == 2u), vec4u(1u, 2u, 3u, 4u) == vec4u(channel), stored.a > 0.999);
    return select(stored, out, written | vec4(channel == 0u));
}

@fragment
fn color(quad: Quad) -> @location(0) vec4f {
    let at = quad.position.xy;
    let share = coverage(quad, at);
    if OUTPUT == MASK {
        let old = 1.0 - pixel(backdrop, at).a;
        return vec4f(1.0 - round(dot(quad.color, vec4f(1.0, old, share, old * share)) * 255.0) / 255.0);
    }
    if share == 0.0 {
        discard;
    }
    if OUTPUT == CLEAR {
        return quad.color;
    }

    // Paint and image.
    var source = paint(quad, at);
    var picture = vec4f(1.0);
    if SOURCE == IMAGE || SOURCE == MULTIPLY || SOURCE == STENCIL {
        picture = image(quad.links.y, at);
    }
    if SOURCE == IMAGE {
        source = picture;
    } else if SOURCE == MULTIPLY {
        source *= picture;
    } else if SOURCE == LAYER {
        source = pixel(layer_above, at);
    }

    // Colour transform, and the destination's colour space.
    source = filtered(quad.links.z, source);
    if SOURCE == LAYER {
        source *= quad.color;
    }
    if GREY {
        // A grey keeps its exact value, so that one half is not lost below a 1-bit surface's threshold.
        let exact = SOURCE_LINEAR == TARGET_LINEAR && all(source.rg == source.gb);
        source = select(convert(grey(convert(source, SOURCE_LINEAR, true)), true, TARGET_LINEAR), source, exact);
        picture = grey(picture);
    } else {
        source = convert(source, SOURCE_LINEAR, TARGET_LINEAR);
    }
    var alphas = source.aaaa;
    if SOURCE == STENCIL {
        alphas *= picture;
        source *= picture;
    }

    // Blend, and the lerp by coverage.
    if OUTPUT == OVER {
        return source * share;
    }
    return composite(quad, source, alphas, share);
}
