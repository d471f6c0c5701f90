// What the triangles of `patches.wgsl` leave in the atlas, and how that becomes coverage.

// Winding numbers that 8 bits could not hold: one for each sample, texel by texel and row by row within a slot.
@group(0) @binding(1) var<storage, read_write> wide_counters: array<atomic<i32>>;

fn samples_of(vertex: Vertex) -> i32 {
    return vertex.counters.z;
}

fn first_counter(vertex: Vertex) -> i32 {
    let origin = vertex.counters.x;
    let slot_width = vertex.counters.y;
    return origin + (i32(vertex.position.y) * slot_width + i32(vertex.position.x)) * samples_of(vertex);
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
    @builtin(sample_mask) inside: u32,
) -> @location(0) vec4f {
    let samples = samples_of(vertex);
    for (var i = 0; i < samples; i++) {
        if samples == 1 || ((inside >> u32(i)) & 1u) == 1u {
            atomicAdd(&wide_counters[first_counter(vertex) + i], select(-1, 1, front));
        }
    }
    return vec4f(0.0);
}

// The share of a texel's counters that are not zero. It resets them.
@fragment
fn counted_coverage(vertex: Vertex) -> @location(0) vec4f {
    let samples = samples_of(vertex);
    var inside = 0.0;
    for (var i = 0; i < samples; i++) {
        inside += f32(atomicExchange(&wide_counters[first_counter(vertex) + i], 0) != 0);
    }
    return vec4f(inside / f32(samples));
}
