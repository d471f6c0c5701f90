// Patches, texels and ready coverage, in cells of four words and rows of 8,192 cells.
@group(0) @binding(0) var heap: texture_2d<u32>;

fn cell_position(address: u32) -> vec2u {
    return vec2u(address & 8191u, address >> 13u);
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
