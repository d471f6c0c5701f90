// From the samples of a surface to an application's texture, whose first row is the top one.

// What the surface's bytes are.
override LINEAR: bool;
override PREMULTIPLIED: bool;
override OPAQUE: bool;
// Such a surface is white.
override ALPHA_ONLY: bool;

// The colour spaces of the samples' mean, and of the texture.
override RESOLVE_LINEAR: bool;
override TARGET_LINEAR: bool;

@group(0) @binding(0) var samples: texture_2d_array<f32>;

// A triangle over all of the texture.
@vertex
fn corner(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0.0, 1.0);
}

// Premultiplied.
fn load_sample(at: vec2u, index: u32) -> vec4f {
    let missing = vec4(vec3(ALPHA_ONLY), OPAQUE);
    let stored = select(textureLoad(samples, at, index, 0), vec4f(1.0), missing);
    return select(premultiply(stored), stored, PREMULTIPLIED);
}

@fragment
fn color(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let top_row = textureDimensions(samples).y - 1u;
    let at = vec2u(u32(position.x), top_row - u32(position.y));
    let count = textureNumLayers(samples);
    var sum = vec4f(0.0);
    for (var i = 0u; i < count; i++) {
        sum += convert(load_sample(at, i), LINEAR, RESOLVE_LINEAR);
    }
    return convert(sum / f32(count), RESOLVE_LINEAR, TARGET_LINEAR);
}
