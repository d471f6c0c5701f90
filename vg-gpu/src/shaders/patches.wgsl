// Stages 2 to 4. A vertex works out from its number which patch, step and corner it is; none is ever stored.

// Winding numbers that 8 bits could not hold, one for each sample.
@group(0) @binding(1) var<storage, read_write> counters: array<atomic<i32>>;

struct Span {
    // The columns of the map from the patches' frame to texels.
    @location(0) linear_map: vec4f,
    // The columns of the map from a unit vector to the pen's rim.
    @location(1) pen: vec4f,
    // The map's translation, and then the whole texels from the surface to the slot.
    @location(2) shifts: vec4f,
    // The pen's radius, the least 1 + cos θ that keeps a miter, and a wedge's rim.
    @location(3) style: vec4f,
    // The run's address, its steps for each patch, the span's first triangle and the run's number of them.
    @location(4) range: vec4u,
    // The counter of texel (0, 0), the texels in a row of the slot, and the samples in a texel.
    @location(5) counters: vec4i,
}

struct Vertex {
    @builtin(position) @invariant position: vec4f,
    @location(0) @interpolate(flat) counters: vec4i,
}

const MITER = 1.0;
const SQUARE = 2.0;

// The vertex `offset` radii of the pen from `point`.
fn place(span: Span, index: u32, point: vec2f, offset: vec2f) -> Vertex {
    let center = span.linear_map.xy * point.x + span.linear_map.zw * point.y + span.shifts.xy;
    let at = center + (span.pen.xy * offset.x + span.pen.zw * offset.y);
    // Snapping comes before the move to the slot, so that shapes that share an edge agree on it in any two slots.
    let texel = round(at * 256.0) / 256.0 + span.shifts.zw;
    let position = vec2f(texel.x - 2048.0, 2048.0 - texel.y) / 4096.0;
    let spare = span.range.z + index / 3u >= span.range.w;
    return Vertex(vec4f(select(position, vec2f(0.0), spare), 0.0, 1.0), span.counters);
}

// The address of a vertex's patch and the number of its triangle there.
fn locate(span: Span, index: u32, cells: u32, triangles: u32) -> vec2u {
    let triangle = min(span.range.z + index / 3u, span.range.w - 1u);
    return vec2u(span.range.x + triangle / triangles * cells, triangle % triangles);
}

fn left(v: vec2f) -> vec2f {
    return vec2f(-v.y, v.x);
}

struct Curve {
    // The first point and the last.
    ends: vec4f,
    // The first leg of the control polygon and the last.
    legs: vec4f,
    // A cubic's middle leg, a conic's weight, and whether a filled curve runs backwards.
    rest: vec4f,
}

fn load_curve(address: u32) -> Curve {
    return Curve(heap_floats(address), heap_floats(address + 1u), heap_floats(address + 2u));
}

// From the curve's start to where it is at `t`.
fn travel(curve: Curve, t: f32) -> vec2f {
    let s = 1.0 - t;
    let middle = 2.0 * curve.rest.z * s * t;
    let conic = (curve.legs.xy * (middle + t * t) + curve.legs.zw * (t * t)) / (s * s + middle + t * t);
    let cubic = (curve.legs.xy * (1.0 + s + s * s) + (curve.rest.xy * (1.0 + 2.0 * s) + curve.legs.zw * t) * t) * t;
    return select(cubic, conic, curve.rest.z > 0.0);
}

fn curve_point(curve: Curve, step: u32, steps: u32) -> vec2f {
    return select(curve.ends.xy + travel(curve, f32(step) / f32(steps)), curve.ends.zw, step == steps);
}

// `given` holds the headings at the two ends, which neighbouring patches share.
fn curve_heading(curve: Curve, given: vec4f, step: u32, steps: u32) -> vec2f {
    let t = f32(step) / f32(steps);
    let s = 1.0 - t;
    let outer = curve.legs.xy * (s * s) + curve.legs.zw * (t * t);
    let conic = outer * curve.rest.z + (curve.legs.xy + curve.legs.zw) * (s * t);
    let velocity = select(outer + curve.rest.xy * (2.0 * s * t), conic, curve.rest.z > 0.0);
    let size = max(abs(velocity.x), abs(velocity.y));
    let heading = select(given.xy, normalize(velocity / size), step > 0u && size > 1e-30);
    return select(heading, given.zw, step == steps);
}

@vertex
fn fill_triangle(span: Span, @builtin(vertex_index) index: u32) -> Vertex {
    let corner = index % 3u;
    let cell = heap_floats(locate(span, index, 2u, 1u).x + corner / 2u);
    return place(span, index, select(cell.xy, cell.zw, corner == 1u), vec2f(0.0));
}

// A nested fan, like that of the polygon: each inner point cuts a corner off what is left.
@vertex
fn fill_bulge(span: Span, @builtin(vertex_index) index: u32) -> Vertex {
    let steps = span.range.y;
    let found = locate(span, index, 3u, steps - 1u);
    let curve = load_curve(found.x);
    let corner = select(index % 3u, 2u - index % 3u, curve.rest.w > 0.0);
    let tip = found.y + 1u;
    let reach = tip & ~found.y;
    return place(span, index, curve_point(curve, min(tip - reach + reach * corner, steps), steps), vec2f(0.0));
}

// The corners of a step's triangles, an octal digit each. Bit 0 picks the step's far end, and the rest the path (0),
// the pen's outer end (1), its inner end (2) or the hub (3). Both halves of the pen have a vertex on the path, since
// joins and caps do too and an edge that ran past it could leave a crack.
fn body_corner(triangle: u32, corner: u32) -> u32 {
    const OUTER = 0u | (1u << 3u) | (3u << 6u) | (0u << 9u) | (3u << 12u) | (2u << 15u);
    const INNER = 6u | (1u << 3u) | (5u << 6u) | (6u << 9u) | (5u << 12u) | (4u << 15u);
    const CROSSED = 6u | (0u << 3u) | (1u << 6u) | (6u << 9u) | (4u << 12u) | (0u << 15u);
    let pair = select(select(CROSSED, INNER, triangle < 4u), OUTER, triangle < 2u);
    return (pair >> ((triangle & 1u) * 9u + corner * 3u)) & 7u;
}

fn body_side(corner: u32) -> f32 {
    return f32(corner >> 1u == 2u) - f32(corner >> 1u == 1u);
}

@vertex
fn stroke_line(span: Span, @builtin(vertex_index) index: u32) -> Vertex {
    let found = locate(span, index, 2u, 4u);
    let ends = heap_floats(found.x);
    let corner = body_corner(found.y, index % 3u);
    let point = select(ends.xy, ends.zw, (corner & 1u) == 1u);
    return place(span, index, point, left(heap_floats(found.x + 1u).xy) * body_side(corner));
}

// The inner half of a step is a fan round a hub. Where the two normals cross within the pen, the hub is that point
// and the fan a bow tie; elsewhere it is the step's start and the fan a plain quadrilateral.
@vertex
fn stroke_curve(span: Span, @builtin(vertex_index) index: u32) -> Vertex {
    let steps = span.range.y;
    let found = locate(span, index, 4u, 6u * steps);
    let curve = load_curve(found.x);
    let given = heap_floats(found.x + 3u);
    let step = found.y / 6u;
    let early = curve_heading(curve, given, step, steps);
    let late = curve_heading(curve, given, step + 1u, steps);
    let chord = travel(curve, f32(step + 1u) / f32(steps)) - travel(curve, f32(step) / f32(steps));
    let turn = dot(left(early), late);
    let reach = span.style.x * turn;
    let crossed = max(abs(dot(chord, early)), abs(dot(chord, late))) < abs(reach);

    let corner = body_corner(found.y % 6u, index % 3u);
    var side = body_side(corner) * select(-1.0, 1.0, turn > 0.0);
    if corner == 6u && crossed {
        side = dot(chord, late) / reach;
    }
    let heading = select(early, late, (corner & 1u) == 1u);
    return place(span, index, curve_point(curve, step + (corner & 1u), steps), left(heading) * side);
}

// Joins, caps and cusps: a fan from a point of the path to the rim between two radii.
@vertex
fn stroke_wedge(span: Span, @builtin(vertex_index) index: u32) -> Vertex {
    let steps = span.range.y;
    let found = locate(span, index, 2u, steps);
    let start = heap_floats(found.x);
    let end = heap_floats(found.x + 1u);
    let step = found.y + index % 3u;
    var rim: vec2f;
    if span.style.z == MITER {
        rim = select(start.zw, (start.zw + end.xy) / end.w, end.w >= span.style.y);
    } else if span.style.z == SQUARE {
        rim = select(end.xy, start.zw, step == 1u) + left(start.zw);
    } else {
        let angle = end.z * f32(step) / f32(steps);
        rim = normalize(start.zw * cos(angle) + left(start.zw) * sin(angle));
    }
    rim = select(select(rim, end.xy, step == steps), start.zw, step == 0u);
    return place(span, index, start.xy, select(rim, vec2f(0.0), index % 3u == 2u));
}

// A triangle over the whole atlas, for the scissor to cut down.
@vertex
fn cover(span: Span, @builtin(vertex_index) index: u32) -> Vertex {
    return Vertex(vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0.0, 1.0), span.counters);
}

// Always one. Unless a flat input is read, lavapipe takes some short lists of triangles for rectangles and loses them.
@fragment
fn covered(vertex: Vertex) -> @location(0) vec4f {
    return vec4f(f32(vertex.counters.z > 0));
}

fn first_counter(vertex: Vertex) -> i32 {
    return vertex.counters.x + (i32(vertex.position.y) * vertex.counters.y + i32(vertex.position.x)) * vertex.counters.z;
}

@fragment
fn count(vertex: Vertex, @builtin(front_facing) front: bool, @builtin(sample_mask) inside: u32) -> @location(0) vec4f {
    for (var i = 0; i < vertex.counters.z; i++) {
        if vertex.counters.z == 1 || ((inside >> u32(i)) & 1u) == 1u {
            atomicAdd(&counters[first_counter(vertex) + i], select(-1, 1, front));
        }
    }
    return vec4f(0.0);
}

@fragment
fn counted(vertex: Vertex) -> @location(0) vec4f {
    var inside = 0.0;
    for (var i = 0; i < vertex.counters.z; i++) {
        inside += f32(atomicExchange(&counters[first_counter(vertex) + i], 0) != 0);
    }
    return vec4f(inside / f32(vertex.counters.z));
}
