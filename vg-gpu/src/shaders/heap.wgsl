// Patches, texels and ready coverage, in cells of four words. `device/arena.rs` describes the layout.
@group(0) @binding(0) var heap: texture_2d<u32>;

// An arena has rows of 2^ROW_BITS cells, which `device/capacity.rs` declares.
fn cell_position(address: u32) -> vec2u {
    return vec2u(address & ((1u << ROW_BITS) - 1u), address >> ROW_BITS);
}

fn heap_floats(address: u32) -> vec4f {
    return bitcast<vec4f>(textureLoad(heap, cell_position(address), 0));
}

// Word number `index`, counted from a cell.
fn heap_word(address: u32, index: u32) -> u32 {
    let cell = textureLoad(heap, cell_position(address + (index >> 2u)), 0);
    let pair = select(cell.xy, cell.zw, (index & 2u) != 0u);
    return select(pair.x, pair.y, (index & 1u) != 0u);
}

// The same for a byte.
fn heap_byte(address: u32, index: u32) -> u32 {
    return (heap_word(address, index / 4u) >> (index % 4u * 8u)) & 255u;
}
