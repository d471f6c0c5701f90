// From the samples of a surface to an application's texture, whose first row is the top one.

override FLAGS: u32;
const LINEAR = 1u;
const PREMULTIPLIED = 2u;
const OPAQUE = 4u;
const WHITE = 8u;
const TO_LINEAR = 16u;
const MEAN_OF_LIGHT = 32u;

@group(0) @binding(0) var samples: texture_2d_array<f32>;

fn flag(bit: u32) -> bool {
    return (FLAGS & bit) != 0u;
}

@vertex
fn corner(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0.0, 1.0);
}

@fragment
fn color(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = vec2u(u32(position.x), textureDimensions(samples).y - 1u - u32(position.y));
    let count = textureNumLayers(samples);
    var sum = vec4f(0.0);
    for (var i = 0u; i < count; i++) {
        let stored = select(textureLoad(samples, at, i, 0), vec4f(1.0), vec4(vec3(flag(WHITE)), flag(OPAQUE)));
        sum += convert(select(premultiply(stored), stored, flag(PREMULTIPLIED)), flag(LINEAR), flag(MEAN_OF_LIGHT));
    }
    return convert(sum / f32(count), flag(MEAN_OF_LIGHT), flag(TO_LINEAR));
}
