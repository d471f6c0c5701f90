// Stages 6 and 7: the twins of vg-paint and of vg-image's sampler. Every colour that comes out is premultiplied.

// This batch's gradients, images, composed paints and filters. `cover/records.rs` has their layouts.
@group(0) @binding(1) var records: texture_2d<u32>;

// The kinds of paint.
const SOLID = 0u;
const GRADIENT = 1u;
const PATTERN = 2u;
const COMPOSED = 3u;

// A gradient's forms, besides the linear one.
const RADIAL = 1u;
const SWEEP = 2u;
const CONICAL = 3u;

// A gradient's spreads and an image's tilings, besides padding.
const REPEAT = 1u;
const REFLECT = 2u;
const FILL = 3u;

// An image's samplings, besides the bilinear one.
const NEAREST = 0u;
const AREA = 2u;

// Area sampling takes the first mip in which a pixel's footprint has a side and an area within these limits, in texels:
// the first for a box, and the second for a grid of taps.
const BOX_LIMITS = vec2f(16.0, 1024.0);
const GRID_LIMITS = vec2f(8.0, 256.0);
// A larger box is taken for one texel. It is so only in the last mip, which has no more.
const MOST_BOX_TEXELS = 2048.0;
// A side up to this length takes one tap.
const ONE_TAP = 1.25;
const LAST_MIP = 15u;

// The CPU takes one footprint for each block of pixels with this side.
const BLOCK = 4.0;

const STACK = 8;
const TAU = 6.283185307;

fn record_words(address: u32) -> vec4u {
    return textureLoad(records, cell_position(address), 0);
}

fn record_floats(address: u32) -> vec4f {
    return bitcast<vec4f>(record_words(address));
}

// The first three words of `row` are a row of a matrix.
fn project(row: vec4u, at: vec2f) -> f32 {
    let r = bitcast<vec3f>(row.xyz);
    return r.x * at.x + (r.y * at.y + r.z);
}

// A gradient's value at a point.
struct Value {
    t: f32,
    // A conical gradient may have none.
    exists: bool,
}

// With the focus at the origin, the centre at −f and a radius of one.
fn radial_value(p: vec2f, f: vec2f) -> f32 {
    let across = p.x * f.y - p.y * f.x;
    return (dot(p, f) + sqrt(max(dot(p, p) - across * across, 0.0))) / (1.0 - dot(f, f));
}

// The angle of p, from 0 to 1. Only the first quadrant is left to atan2, whose axes and origin differ among devices.
fn turns(p: vec2f) -> f32 {
    let in_quadrant = select(atan2(abs(p.y), abs(p.x)) / TAU, 0.0, p.y == 0.0);
    let in_half = select(in_quadrant, 0.5 - in_quadrant, p.x < 0.0);
    return select(in_half, 1.0 - in_half, p.y < 0.0);
}

// The largest t with |p − t·shift| = radius + t·growth ≥ 0. Squared, that is a·t² − 2b·t + c = 0.
fn conical_value(p: vec2f, shift: vec2f, radius: f32, growth: f32) -> Value {
    // Below this the equation is taken for a linear one, whose root is the second.
    const LEAST_A = 1e-6;
    const LOWEST = -3e38;
    let a = dot(shift, shift) - growth * growth;
    let b = dot(p, shift) + radius * growth;
    let c = dot(p, p) - radius * radius;
    let discriminant = b * b - a * c;
    // In this form neither root loses bits to a subtraction.
    let q = b + sqrt(max(discriminant, 0.0)) * select(1.0, -1.0, b < 0.0);
    let roots = vec2f(q / a, c / q);
    let usable = vec2(abs(a) >= LEAST_A, q != 0.0) & (roots * growth + radius >= vec2f(0.0));
    let candidates = select(vec2f(LOWEST), roots, usable);
    return Value(max(candidates.x, candidates.y), discriminant >= 0.0 && any(usable));
}

// Padding is left to the ramp.
fn apply_spread(spread: u32, value: f32) -> f32 {
    var t = value;
    if spread == REPEAT {
        t -= floor(t);
    } else if spread == REFLECT {
        t = abs(t - 2.0 * round(t * 0.5));
    }
    return t;
}

// `header` holds the address of the intervals, their number, and whether their colours are premultiplied.
fn ramp(header: vec4u, value: f32) -> vec4f {
    const CELLS = 3u;
    // A binary search for the last interval that starts at or below the value, or else the first.
    var low = 0u;
    var high = header.y;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        let reached = value >= record_floats(header.x + CELLS * middle).x;
        low = select(low, middle, reached);
        high = select(middle, high, reached);
    }
    let address = header.x + CELLS * low;
    let interval = record_floats(address);
    // The clamp keeps an infinite value from meeting a rate of zero.
    let fraction = saturate((clamp(value, -2.0, 2.0) - interval.x) * interval.y);
    let color = mix(record_floats(address + 1u), record_floats(address + 2u), fraction);
    return select(premultiply(color), color, header.z == 1u);
}

fn gradient(address: u32, at: vec2f) -> vec4f {
    let u = record_words(address);
    let v = record_words(address + 1u);
    let numbers = record_floats(address + 2u);
    let form = u.w;
    let spread = v.w;
    let p = vec2f(project(u, at), project(v, at));
    var value = Value(p.x, true);
    if form == RADIAL {
        value.t = radial_value(p, numbers.xy);
    } else if form == SWEEP {
        value.t = turns(p) * numbers.x + numbers.y;
    } else if form == CONICAL {
        value = conical_value(p, numbers.xy, numbers.z, numbers.w);
    }
    let color = ramp(record_words(address + 3u), apply_spread(spread, value.t));
    return select(vec4f(0.0), color, value.exists);
}

// An image at one size, and what lies outside it.
struct Mip {
    texels: u32,
    size: vec2u,
    // Whether alpha has still to be multiplied in.
    straight: bool,
    tiling: u32,
    fill: vec4f,
}

// `index` is whole, and may lie outside the image.
fn texel(mip: Mip, index: vec2f) -> vec4f {
    let size = vec2f(mip.size);
    let period = select(size, 2.0 * size, mip.tiling == REFLECT);
    // The half keeps an inexact quotient on the right side of a whole number.
    let in_period = index - floor((index + 0.5) / period) * period;
    let folded = min(in_period, 2.0 * size - 1.0 - in_period);
    let tiled = select(index, folded, mip.tiling == REPEAT || mip.tiling == REFLECT);
    let inside = clamp(tiled, vec2f(0.0), size - 1.0);
    let stored = unpack4x8unorm(heap_word(mip.texels, u32(inside.y) * mip.size.x + u32(inside.x)));
    let color = select(stored, premultiply(stored), mip.straight);
    return select(color, mip.fill, mip.tiling == FILL && any(inside != tiled));
}

// Texels lie at whole positions here.
fn interpolate_texels(mip: Mip, position: vec2f) -> vec4f {
    let index = floor(position);
    let fraction = saturate(position - index);
    let low = mix(texel(mip, index), texel(mip, index + vec2f(1.0, 0.0)), fraction.x);
    let high = mix(texel(mip, index + vec2f(0.0, 1.0)), texel(mip, index + 1.0), fraction.x);
    return mix(low, high, fraction.y);
}

// How a pixel is sampled: in which mip, and by how many taps across and up.
struct Footprint {
    level: u32,
    taps: vec2u,
}

// About one tap for each texel under the pixel. `u`, `v` and `w` are the rows of the map to the image.
fn area_footprint(u: vec4u, v: vec4u, w: vec4u, at: vec2f, limits: vec2f) -> Footprint {
    // Rounds up, but not what is whole to within rounding.
    const CEILING = 0.999;
    let center = floor(at / BLOCK) * BLOCK + BLOCK / 2.0;
    // By the quotient rule, the gradient of u/w is (∇u − ∇w·u/w) / w.
    let depth = project(w, center);
    let du = bitcast<vec2f>(u.xy) - bitcast<vec2f>(w.xy) * project(u, center) / depth;
    let dv = bitcast<vec2f>(v.xy) - bitcast<vec2f>(w.xy) * project(v, center) / depth;
    var sides = max(sqrt(du * du + dv * dv) / abs(depth), vec2f(1.0));
    var level = 0u;
    while level < LAST_MIP && (min(sides.x, sides.y) > limits.x || sides.x * sides.y > limits.y) {
        sides = max(sides / 2.0, vec2f(1.0));
        level++;
    }
    let taps = clamp(vec2u(sides + CEILING), vec2u(1u), vec2u(u32(limits.y)));
    return Footprint(level, select(taps, vec2u(1u), (sides <= vec2f(ONE_TAP)) | vec2(level == LAST_MIP)));
}

// The mean under a box, in which each texel weighs the area that they share.
fn box_mean(mip: Mip, center: vec2f, wanted_sides: vec2f) -> vec4f {
    var sides = max(wanted_sides, vec2f(1.0));
    sides = select(vec2f(1.0), sides, sides.x * sides.y <= MOST_BOX_TEXELS);
    let corner = center - sides / 2.0;
    let first = floor(corner);
    let counts = vec2u(ceil(sides)) + 1u;
    var sum = vec4f(0.0);
    var total = 0.0;
    for (var i = 0u; i < counts.x * counts.y; i++) {
        let step = vec2f(vec2u(i % counts.x, i / counts.x));
        let start = saturate(corner - first) - step;
        let lengths = max(min(start + sides, vec2f(1.0)) - max(start, vec2f(0.0)), vec2f(0.0));
        sum += texel(mip, first + step) * (lengths.x * lengths.y);
        total += lengths.x * lengths.y;
    }
    return clamp_premultiplied(sum / total);
}

// The mean under the pixel's box if it is upright, or else of a grid of taps over it. Unless it is sampled by area,
// that is one tap at the centre.
fn image(address: u32, at: vec2f) -> vec4f {
    let u = record_words(address);
    let v = record_words(address + 1u);
    let w = record_words(address + 2u);
    let sampling = u.w;
    let tiling = v.w;
    let is_affine = all(bitcast<vec3f>(w.xyz) == vec3f(0.0, 0.0, 1.0));
    let du = abs(bitcast<vec2f>(u.xy));
    let dv = abs(bitcast<vec2f>(v.xy));
    let is_box = sampling == AREA && is_affine && (du.y + dv.x == 0.0 || du.x + dv.y == 0.0);
    var footprint = Footprint(0u, vec2u(1u));
    if sampling == AREA {
        footprint = area_footprint(u, v, w, at, select(GRID_LIMITS, BOX_LIMITS, is_box));
    }
    let taps = footprint.taps;

    let mips = address + 4u;
    let header = record_words(mips + footprint.level);
    let mip = Mip(header.x, header.yz, header.w == 1u, tiling, record_floats(address + 3u));
    // A device's division need not be exact, so there is none by one.
    let scale = select(vec2f(mip.size) / vec2f(record_words(mips).yz), vec2f(1.0), footprint.level == 0u);
    if is_box {
        return box_mean(mip, vec2f(project(u, at), project(v, at)) * scale, vec2f(du.x + du.y, dv.x + dv.y) * scale);
    }

    var sum = vec4f(0.0);
    for (var tap = 0u; tap < taps.x * taps.y; tap++) {
        let point = at + ((vec2f(vec2u(tap % taps.x, tap / taps.x)) + 0.5) / vec2f(taps) - 0.5);
        let projected = vec2f(project(u, point), project(v, point));
        let in_mip = select(projected / project(w, point), projected, is_affine) * scale;
        sum += interpolate_texels(mip, select(in_mip - 0.5, floor(in_mip), sampling == NEAREST));
    }
    return clamp_premultiplied(sum / f32(taps.x * taps.y));
}

// A stack machine. A paint pushes its colour, in sRGB, and a blend joins the top two.
fn composed(address: u32, at: vec2f) -> vec4f {
    var stack: array<vec4f, STACK>;
    var depth = 0u;
    let count = record_words(address).x;
    for (var i = 1u; i <= count; i++) {
        let step = record_words(address + i);
        let kind = step.x;
        var color: vec4f;
        if kind == SOLID {
            color = record_floats(step.y);
        } else if kind == GRADIENT {
            color = gradient(step.y, at);
        } else if kind == PATTERN {
            let is_linear = step.z == 1u;
            color = convert(image(step.y, at), is_linear, false);
        } else {
            depth -= 2u;
            // One if the source was pushed first.
            let swapped = step.w;
            let source = stack[depth + 1u - swapped];
            let destination = stack[depth + swapped];
            color = blend(step.y, step.z, source, source.aaaa, destination);
        }
        stack[depth] = color;
        depth++;
    }
    return stack[0];
}
