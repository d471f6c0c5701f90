// What the triangles of `patches.wgsl` leave in the atlas, and how that becomes coverage.

// Winding numbers that 8 bits could not hold: one for each sample, texel by texel and row by row within a slot.
@group(0) @binding(1) var<storage, read_write> wide_counters: array<atomic<i32>>;

fn samples_of(vertex: Vertex) -> i32 {
    return vertex.counters.y;
}

fn unpack_texels(packed: i32) -> vec2i {
    return vec2i(packed & 0xffff, packed >> 16u);
}

// A texel's wide counters.
struct Counters {
    first: i32,
    count: i32,
}

// A texel outside the slot has none. With several samples, lavapipe shades some that lie just outside the scissor.
fn counters_of(vertex: Vertex) -> Counters {
    let texel = vec2i(vertex.position.xy) - unpack_texels(vertex.counters.z);
    let size = unpack_texels(vertex.counters.w);
    let is_in_slot = all(texel >= vec2i(0)) && all(texel < size);
    let samples = samples_of(vertex);
    return Counters(vertex.counters.x + (texel.y * size.x + texel.x) * samples, select(0, samples, is_in_slot));
}

// Whether a fragment covers one of its texel's samples.
fn covers(vertex: Vertex, sample_mask: u32, index: i32) -> bool {
    return samples_of(vertex) == 1 || ((sample_mask >> u32(index)) & 1u) == 1u;
}

// A triangle over all of the viewport, for the scissor to cut down.
@vertex
fn whole_atlas(span: Span, @builtin(vertex_index) index: u32) -> Vertex {
    return Vertex(vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0.0, 1.0), span.counters);
}

// Always one. Unless a flat input is read, lavapipe takes some short lists of triangles for rectangles and loses them.
@fragment
fn full_coverage(vertex: Vertex) -> @location(0) vec4f {
    return vec4f(f32(samples_of(vertex) > 0));
}

@fragment
fn count_winding(
    vertex: Vertex,
    @builtin(front_facing) front: bool,
    @builtin(sample_mask) sample_mask: u32,
) -> @location(0) vec4f {
    let counters = counters_of(vertex);
    for (var i = 0; i < counters.count; i++) {
        if covers(vertex, sample_mask, i) {
            atomicAdd(&wide_counters[counters.first + i], select(-1, 1, front));
        }
    }
    return vec4f(0.0);
}

// The share of a fragment's counters that are not zero. It resets them, and no others: clipping may split the triangle,
// and a texel on the seam then has two fragments, each with some of its samples.
@fragment
fn counted_coverage(vertex: Vertex, @builtin(sample_mask) sample_mask: u32) -> @location(0) vec4f {
    let counters = counters_of(vertex);
    var covered = 0.0;
    var inside = 0.0;
    for (var i = 0; i < counters.count; i++) {
        if covers(vertex, sample_mask, i) {
            covered += 1.0;
            inside += f32(atomicExchange(&wide_counters[counters.first + i], 0) != 0);
        }
    }
    return vec4f(inside / max(covered, 1.0));
}
