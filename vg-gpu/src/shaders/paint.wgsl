// Stages 6 and 7: the twins of vg-paint and of vg-image's sampler. Every colour that comes out is premultiplied.

// This batch's gradients, images, composed paints and filters, laid out like the heap.
@group(0) @binding(1) var table: texture_2d<u32>;

const SOLID = 0u;
const GRADIENT = 1u;
const PATTERN = 2u;
const COMPOSED = 3u;

// A gradient's spreads and an image's tilings.
const REPEAT = 1u;
const REFLECT = 2u;
const FILL = 3u;

const NEAREST = 0u;
const AREA = 2u;
const MOST_TAPS = 16.0;

fn table_words(address: u32) -> vec4u {
    return textureLoad(table, cell_position(address), 0);
}

fn table_floats(address: u32) -> vec4f {
    return bitcast<vec4f>(table_words(address));
}

// The first three words of `row` are a row of a matrix.
fn project(row: vec4u, at: vec2f) -> f32 {
    let r = bitcast<vec3f>(row.xyz);
    return r.x * at.x + (r.y * at.y + r.z);
}

// The record holds the rows for u and v with the form and the spread, the form's numbers, and the ramp.
fn gradient(address: u32, at: vec2f) -> vec4f {
    let u = table_words(address);
    let v = table_words(address + 1u);
    let n = table_floats(address + 2u);
    let p = vec2f(project(u, at), project(v, at));
    var value = p.x;
    var painted = true;
    if u.w == 1u {
        // Radial, with the focus at the origin and the centre at −n.
        let across = p.x * n.y - p.y * n.x;
        value = (dot(p, n.xy) + sqrt(max(dot(p, p) - across * across, 0.0))) / (1.0 - dot(n.xy, n.xy));
    } else if u.w == 2u {
        // Sweep. Only the first quadrant is left to atan2, whose axes and origin differ among devices.
        var turns = select(atan2(abs(p.y), abs(p.x)) / 6.283185307, 0.0, p.y == 0.0);
        turns = select(turns, 0.5 - turns, p.x < 0.0);
        value = select(turns, 1.0 - turns, p.y < 0.0) * n.x + n.y;
    } else if u.w == 3u {
        // Conical: the larger root of a·t² − 2b·t + c at which the radius is not negative.
        let a = dot(n.xy, n.xy) - n.w * n.w;
        let b = dot(p, n.xy) + n.z * n.w;
        let c = dot(p, p) - n.z * n.z;
        let square = b * b - a * c;
        let q = b + sqrt(max(square, 0.0)) * select(1.0, -1.0, b < 0.0);
        let roots = vec2f(q / a, c / q);
        let usable = vec2(abs(a) >= 1e-6, q != 0.0) & (roots * n.w + n.z >= vec2f(0.0));
        let candidates = select(vec2f(-3e38), roots, usable);
        value = max(candidates.x, candidates.y);
        painted = square >= 0.0 && any(usable);
    }
    if v.w == REPEAT {
        value -= floor(value);
    } else if v.w == REFLECT {
        value = abs(value - 2.0 * round(value * 0.5));
    }
    return select(vec4f(0.0), ramp(table_words(address + 3u), value), painted);
}

// `stops` holds the address of the intervals, their number, and whether their colours are premultiplied.
fn ramp(stops: vec4u, value: f32) -> vec4f {
    var low = 0u;
    var high = stops.y;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        let reached = value >= table_floats(stops.x + 3u * middle).x;
        low = select(low, middle, reached);
        high = select(middle, high, reached);
    }
    let address = stops.x + 3u * low;
    let interval = table_floats(address);
    let share = saturate((clamp(value, -2.0, 2.0) - interval.x) * interval.y);
    let color = mix(table_floats(address + 1u), table_floats(address + 2u), share);
    return select(premultiply(color), color, stops.z == 1u);
}

// `mip` holds the address of the texels, the width, the height, and whether alpha has still to be multiplied in.
fn texel(mip: vec4u, whole: vec2f, tiling: u32, fill: vec4f) -> vec4f {
    let size = vec2f(mip.yz);
    let period = select(size, 2.0 * size, tiling == REFLECT);
    let within = whole - floor((whole + 0.5) / period) * period;
    let wrapped = select(whole, min(within, 2.0 * size - 1.0 - within), tiling == REPEAT || tiling == REFLECT);
    let held = clamp(wrapped, vec2f(0.0), size - 1.0);
    let color = unpack4x8unorm(heap_word(mip.x, u32(held.y) * mip.y + u32(held.x)));
    return select(select(color, premultiply(color), mip.w == 1u), fill, tiling == FILL && any(held != wrapped));
}

// The record holds the three rows of the map to the image, with the sampling and the tiling, then the colour outside
// it, then its mips.
fn image(address: u32, at: vec2f) -> vec4f {
    let u = table_words(address);
    let v = table_words(address + 1u);
    let w = table_words(address + 2u);
    var level = 0u;
    var taps = vec2u(1u);
    if u.w == AREA {
        // The footprint is taken at the centre of each block of 4×4 pixels, as on the CPU.
        let center = floor(at / 4.0) * 4.0 + 2.0;
        let depth = project(w, center);
        let du = bitcast<vec2f>(u.xy) - bitcast<vec2f>(w.xy) * project(u, center) / depth;
        let dv = bitcast<vec2f>(v.xy) - bitcast<vec2f>(w.xy) * project(v, center) / depth;
        var sides = sqrt(du * du + dv * dv) / abs(depth);
        while level < 15u && (min(sides.x, sides.y) > 4.0 || max(sides.x, sides.y) > MOST_TAPS) {
            sides /= 2.0;
            level++;
        }
        taps = clamp(vec2u(sides + 0.999), vec2u(1u), vec2u(u32(MOST_TAPS)));
    }
    let fill = table_floats(address + 3u);
    let mip = table_words(address + 4u + level);
    let scale = select(vec2f(mip.yz) / vec2f(table_words(address + 4u).yz), vec2f(1.0), level == 0u);
    let affine = all(bitcast<vec3f>(w.xyz) == vec3f(0.0, 0.0, 1.0));
    var sum = vec4f(0.0);
    for (var tap = 0u; tap < taps.x * taps.y; tap++) {
        let point = at + ((vec2f(vec2u(tap % taps.x, tap / taps.x)) + 0.5) / vec2f(taps) - 0.5);
        let plane = vec2f(project(u, point), project(v, point));
        let landed = select(plane / project(w, point), plane, affine) * scale;
        let position = select(landed - 0.5, floor(landed), u.w == NEAREST);
        let whole = floor(position);
        let share = saturate(position - whole);
        let low = mix(texel(mip, whole, v.w, fill), texel(mip, whole + vec2f(1.0, 0.0), v.w, fill), share.x);
        let high = mix(texel(mip, whole + vec2f(0.0, 1.0), v.w, fill), texel(mip, whole + 1.0, v.w, fill), share.x);
        sum += mix(low, high, share.y);
    }
    return clamp_premultiplied(sum / f32(taps.x * taps.y));
}

// The record is a count and then a program. A leaf is a kind, an address and whether it is linear, and pushes its
// colour. A blend is an equation, its factors and whether the source was pushed first, and joins the top two.
fn composed(address: u32, at: vec2f) -> vec4f {
    var stack: array<vec4f, 8>;
    var depth = 0u;
    let count = table_words(address).x;
    for (var i = 1u; i <= count; i++) {
        let step = table_words(address + i);
        var color: vec4f;
        if step.x == SOLID {
            color = table_floats(step.y);
        } else if step.x == GRADIENT {
            color = gradient(step.y, at);
        } else if step.x == PATTERN {
            color = convert(image(step.y, at), step.z == 1u, false);
        } else {
            depth -= 2u;
            let above = stack[depth + 1u - step.w];
            color = blend(step.y, step.z, above, above.aaaa, stack[depth + step.w]);
        }
        stack[depth] = color;
        depth++;
    }
    return stack[0];
}
