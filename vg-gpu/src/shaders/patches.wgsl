// Tessellation. wgpu has no stage for it, so a vertex works out from its number which patch, triangle and corner it
// is, and evaluates the patch there. No vertex is ever stored. `mesh/patch.rs` has the patches' layouts.
//
// Where two triangles meet, both compute the vertex from the same numbers by the same steps, so no crack opens.

// Some of the triangles of one run of patches, in one slot of the atlas.
struct Span {
    // The columns of the map from the patches' frame to texels.
    @location(0) linear_map: vec4f,
    // The columns of the map from a unit vector to the pen's edge.
    @location(1) pen: vec4f,
    // The map's translation, and then the whole texels from the surface to the slot.
    @location(2) shifts: vec4f,
    // The pen's radius, the least 1 + cos θ that keeps a miter, and a wedge's edge.
    @location(3) style: vec4f,
    // The run's address, its steps for each patch, the span's first triangle and the run's number of them.
    @location(4) range: vec4u,
    // The slot's first wide counter, the samples in a texel, and the slot's corner and size as x + 2¹⁶·y.
    @location(5) counters: vec4i,
}

struct Vertex {
    @builtin(position) @invariant position: vec4f,
    @location(0) @interpolate(flat) counters: vec4i,
}

// A wedge's edges, besides the round one.
const MITER = 1.0;
const SQUARE = 2.0;

// Vertices are snapped to this many places along a texel, as a rasterizer with 8 subpixel bits would.
const SUBTEXELS = 256.0;

// In texels. `stencil.rs` sets the viewport, and `device/capacity.rs` declares the largest atlas's side.
const VIEWPORT_CENTER = ATLAS_SIDE / 2.0;
const VIEWPORT_RADIUS = ATLAS_SIDE;

fn steps_of(span: Span) -> u32 {
    return span.range.y;
}

// The number within its run of the triangle that vertex `index` belongs to.
fn triangle_of(span: Span, index: u32) -> u32 {
    return span.range.z + index / 3u;
}

// The vertex that lies `offset` radii of the pen from `point`.
fn place(span: Span, index: u32, point: vec2f, offset: vec2f) -> Vertex {
    let center = span.linear_map.xy * point.x + span.linear_map.zw * point.y + span.shifts.xy;
    let at = center + (span.pen.xy * offset.x + span.pen.zw * offset.y);
    // Snapping comes before the move to the slot, so that shapes that share an edge agree on it in any two slots.
    let texel = round(at * SUBTEXELS) / SUBTEXELS + span.shifts.zw;
    let position = vec2f(texel.x - VIEWPORT_CENTER, VIEWPORT_CENTER - texel.y) / VIEWPORT_RADIUS;
    // A span may have more triangles than are left of its run. Those collapse to a point.
    let is_spare = triangle_of(span, index) >= span.range.w;
    return Vertex(vec4f(select(position, vec2f(0.0), is_spare), 0.0, 1.0), span.counters);
}

struct Location {
    // Of the patch.
    address: u32,
    // Within the patch.
    triangle: u32,
    // From 0 to 2.
    corner: u32,
}

// Where vertex `index` belongs, if each patch has so many `cells` and `triangles`.
fn locate(span: Span, index: u32, cells: u32, triangles: u32) -> Location {
    let triangle = min(triangle_of(span, index), span.range.w - 1u);
    return Location(span.range.x + triangle / triangles * cells, triangle % triangles, index % 3u);
}

fn left(v: vec2f) -> vec2f {
    return vec2f(-v.y, v.x);
}

// A conic or a cubic.
struct Curve {
    start: vec2f,
    end: vec2f,
    // The sides of the control polygon. A conic has no middle one.
    first_leg: vec2f,
    middle_leg: vec2f,
    last_leg: vec2f,
    // Zero for a cubic.
    weight: f32,
    // Whether the path runs along it backwards.
    reversed: bool,
}

fn load_curve(address: u32) -> Curve {
    let ends = heap_floats(address);
    let legs = heap_floats(address + 1u);
    let rest = heap_floats(address + 2u);
    return Curve(ends.xy, ends.zw, legs.xy, rest.xy, legs.zw, rest.z, rest.w > 0.0);
}

// From the curve's start to where it is at `t`. Each leg counts by the sum of the Bernstein weights of the control
// points beyond it; for a cubic's first leg, 1 − s³ = t·(1 + s + s²).
fn displacement(curve: Curve, t: f32) -> vec2f {
    let s = 1.0 - t;
    let middle = 2.0 * curve.weight * s * t;
    let conic = (curve.first_leg * (middle + t * t) + curve.last_leg * (t * t)) / (s * s + middle + t * t);
    let later_legs = curve.middle_leg * (1.0 + 2.0 * s) + curve.last_leg * t;
    let cubic = (curve.first_leg * (1.0 + s + s * s) + later_legs * t) * t;
    return select(cubic, conic, curve.weight > 0.0);
}

// The last point is the stored one, which the next patch starts from.
fn curve_point(curve: Curve, step: u32, steps: u32) -> vec2f {
    return select(curve.start + displacement(curve, f32(step) / f32(steps)), curve.end, step == steps);
}

// A unit vector. At the two ends it is that of `end_tangents`, which neighbouring patches share.
fn curve_tangent(curve: Curve, end_tangents: vec4f, step: u32, steps: u32) -> vec2f {
    const LEAST_SPEED = 1e-30;
    let t = f32(step) / f32(steps);
    let s = 1.0 - t;
    // Each derivative lacks a positive factor, which the direction does not need.
    let outer = curve.first_leg * (s * s) + curve.last_leg * (t * t);
    let conic = outer * curve.weight + (curve.first_leg + curve.last_leg) * (s * t);
    let cubic = outer + curve.middle_leg * (2.0 * s * t);
    let velocity = select(cubic, conic, curve.weight > 0.0);
    // Scaling first keeps the square of a tiny velocity from underflowing.
    let speed = max(abs(velocity.x), abs(velocity.y));
    let tangent = select(end_tangents.xy, normalize(velocity / speed), step > 0u && speed > LEAST_SPEED);
    return select(tangent, end_tangents.zw, step == steps);
}

@vertex
fn fill_triangle(span: Span, @builtin(vertex_index) index: u32) -> Vertex {
    const CELLS = 2u;
    let at = locate(span, index, CELLS, 1u);
    let cell = heap_floats(at.address + at.corner / 2u);
    return place(span, index, select(cell.xy, cell.zw, at.corner == 1u), vec2f(0.0));
}

// A nested fan, like that of `mesh/fill.rs`: each inner point cuts a corner off what is left.
@vertex
fn fill_curve(span: Span, @builtin(vertex_index) index: u32) -> Vertex {
    const CELLS = 3u;
    let steps = steps_of(span);
    let at = locate(span, index, CELLS, steps - 1u);
    let curve = load_curve(at.address);
    let corner = select(at.corner, 2u - at.corner, curve.reversed);
    let tip = at.triangle + 1u;
    // The lowest set bit of `tip`.
    let reach = tip & ~at.triangle;
    let step = min(tip - reach + reach * corner, steps);
    return place(span, index, curve_point(curve, step, steps), vec2f(0.0));
}

// One step of a stroke's body. Both halves of the pen have vertices on the path, since joins and caps do too and an
// edge that ran past them could leave a crack. The inner half is a fan round a pivot. That is the step's start,
// unless the two normals cross within the pen: then it is the crossing, and the fan is a bow tie.
//
//     outer   2───────3        2───────────3
//             │       │         ╲         ╱
//     path    0━━━━━━━1          0━━━━━━━1
//             │       │            ╲   ╱
//     inner   4───────5              6
//                                  ╱   ╲
//             6 is at 0          5───────4
//
// Bit 0 of a corner's number tells the step's far end.
const OUTER = 2u;
const INNER = 4u;
const PIVOT = 6u;
const FAR = 1u;

// A line needs only the first four of the six triangles.
fn body_corner(triangle: u32, corner: u32) -> u32 {
    // Two triangles each, in three bits a corner.
    const OUTER_HALF = 0u | (1u << 3u) | (3u << 6u) | (0u << 9u) | (3u << 12u) | (2u << 15u);
    const INNER_HALF = 6u | (1u << 3u) | (5u << 6u) | (6u << 9u) | (5u << 12u) | (4u << 15u);
    const REST_OF_FAN = 6u | (0u << 3u) | (1u << 6u) | (6u << 9u) | (4u << 12u) | (0u << 15u);
    let pair = select(select(REST_OF_FAN, INNER_HALF, triangle < 4u), OUTER_HALF, triangle < 2u);
    return (pair >> ((triangle & 1u) * 9u + corner * 3u)) & 7u;
}

// How far a corner lies towards the inner side, in radii.
fn body_side(corner: u32) -> f32 {
    let row = corner & ~FAR;
    return f32(row == INNER) - f32(row == OUTER);
}

@vertex
fn stroke_line(span: Span, @builtin(vertex_index) index: u32) -> Vertex {
    const CELLS = 2u;
    const TRIANGLES = 4u;
    let at = locate(span, index, CELLS, TRIANGLES);
    let ends = heap_floats(at.address);
    let tangent = heap_floats(at.address + 1u).xy;
    let corner = body_corner(at.triangle, at.corner);
    let point = select(ends.xy, ends.zw, (corner & FAR) == FAR);
    return place(span, index, point, left(tangent) * body_side(corner));
}

@vertex
fn stroke_curve(span: Span, @builtin(vertex_index) index: u32) -> Vertex {
    const CELLS = 4u;
    const TRIANGLES = 6u;
    let steps = steps_of(span);
    let at = locate(span, index, CELLS, TRIANGLES * steps);
    let curve = load_curve(at.address);
    let end_tangents = heap_floats(at.address + 3u);
    let step = at.triangle / TRIANGLES;
    let near = curve_tangent(curve, end_tangents, step, steps);
    let far = curve_tangent(curve, end_tangents, step + 1u, steps);
    let chord = displacement(curve, f32(step + 1u) / f32(steps)) - displacement(curve, f32(step) / f32(steps));

    // The normals cross chord·far / sin θ along the near one, and chord·near / sin θ along the far one.
    let radius = span.style.x;
    let sine = dot(left(near), far);
    let reach = radius * sine;
    let normals_cross = max(abs(dot(chord, near)), abs(dot(chord, far))) < abs(reach);

    let corner = body_corner(at.triangle % TRIANGLES, at.corner);
    var leftwards = body_side(corner) * select(-1.0, 1.0, sine > 0.0);
    if corner == PIVOT && normals_cross {
        leftwards = dot(chord, far) / reach;
    }
    let tangent = select(near, far, (corner & FAR) == FAR);
    return place(span, index, curve_point(curve, step + (corner & FAR), steps), left(tangent) * leftwards);
}

// Joins, caps and cusps: a fan from a point of the path to the edge between two radii.
@vertex
fn stroke_wedge(span: Span, @builtin(vertex_index) index: u32) -> Vertex {
    const CELLS = 2u;
    let steps = steps_of(span);
    let at = locate(span, index, CELLS, steps);
    let head = heap_floats(at.address);
    let tail = heap_floats(at.address + 1u);
    let center = head.xy;
    let first = head.zw;
    let last = tail.xy;
    let turn = tail.z;
    let one_plus_cos = tail.w;
    let least_miter = span.style.y;
    let edge = span.style.z;

    let step = at.triangle + at.corner;
    var offset: vec2f;
    if edge == MITER {
        // Past the limit the tip falls back on the first radius, which leaves a bevel.
        offset = select(first, (first + last) / one_plus_cos, one_plus_cos >= least_miter);
    } else if edge == SQUARE {
        offset = select(last, first, step == 1u) + left(first);
    } else {
        let angle = turn * f32(step) / f32(steps);
        offset = normalize(first * cos(angle) + left(first) * sin(angle));
    }
    // The two radii are the stored ones, which the neighbouring bodies share.
    offset = select(offset, last, step == steps);
    offset = select(offset, first, step == 0u);
    let is_center = at.corner == 2u;
    return place(span, index, center, select(offset, vec2f(0.0), is_center));
}
