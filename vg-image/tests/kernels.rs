//! The kernels on blocks against plain arithmetic on one pixel at a time, at every level that the processor has.

use proptest::prelude::*;
use vg_geom::Projective;
use vg_image::*;

const WIDTH: u32 = 27;
const HEIGHT: u32 = 14;

/// Room for the widest format, and for a gap between rows.
const STRIDE: usize = WIDTH as usize * 4 + 3;

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(10), failure_persistence: None, ..Default::default() }
}

fn bytes() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), STRIDE * HEIGHT as usize)
}

fn view(bytes: &[u8], format: PixelFormat) -> ImageRef<'_> {
    ImageRef::new(bytes, WIDTH, HEIGHT, STRIDE as isize, format).unwrap()
}

/// The letter, shift and largest value of each field of a word, as the format's name spells them.
fn fields(format: PixelFormat) -> Vec<(char, u32, u32)> {
    let name = format!("{format:?}").to_lowercase().replace("pre", "");
    let (letters, widths) = name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap());
    let letters = if letters == "bw" { "l" } else { letters };
    let mut shift = 0;
    let field = |(letter, width): (char, char)| {
        let width = width.to_digit(10).unwrap();
        shift += width;
        (letter, shift - width, (1 << width) - 1)
    };
    letters.chars().rev().zip(widths.chars().rev()).map(field).collect()
}

fn rescale(value: u32, from: u32, to: u32) -> u32 {
    (f64::from(value) * f64::from(to) / f64::from(from)).round() as u32
}

fn unpack(format: PixelFormat, word: u32) -> u32 {
    let mut channels = [255; 4];
    for (letter, shift, max) in fields(format) {
        let byte = rescale(word >> shift & max, max, 255) as u8;
        match "rgba".find(letter) {
            Some(channel) => channels[channel] = byte,
            None if letter == 'l' => channels[..3].fill(byte),
            None => {}
        }
    }
    let most = if format.encoding().premultiplied { channels[3] } else { 255 };
    u32::from_le_bytes(channels.map(|byte| byte.min(most)))
}

fn pack(format: PixelFormat, word: u32) -> u32 {
    let field = |(letter, shift, max): (char, u32, u32)| {
        let byte = if letter == 'x' { 255 } else { word.to_le_bytes()["rgba".find(letter).unwrap_or(0)] };
        rescale(byte.into(), 255, max) << shift
    };
    fields(format).into_iter().map(field).sum()
}

fn tiled(index: i32, size: u32, tiling: Tiling) -> Option<usize> {
    let size = size as i32;
    let index = match tiling {
        Tiling::Fill(_) => index,
        Tiling::Pad => index.clamp(0, size - 1),
        Tiling::Repeat => index.rem_euclid(size),
        Tiling::Reflect => index.rem_euclid(2 * size).min((-1 - index).rem_euclid(2 * size)),
    };
    (0..size).contains(&index).then_some(index as usize)
}

/// An image of straight RGBA that goes on for ever.
#[derive(Clone, Debug)]
struct Plane {
    bytes: Vec<u8>,
    tiling: Tiling,
}

fn plane() -> impl Strategy<Value = Plane> {
    let tiling = prop::sample::select(&[Tiling::Fill(Color::WHITE), Tiling::Pad, Tiling::Repeat, Tiling::Reflect][..]);
    (bytes(), tiling).prop_map(|(bytes, tiling)| Plane { bytes, tiling })
}

impl Plane {
    /// One premultiplied channel of a texel, from 0 to 255.
    fn texel(&self, x: i32, y: i32, channel: usize) -> f64 {
        let Some((x, y)) = tiled(x, WIDTH, self.tiling).zip(tiled(y, HEIGHT, self.tiling)) else { return 255.0 };
        let byte = |channel: usize| f64::from(self.bytes[y * STRIDE + x * 4 + channel]);
        if channel == 3 { byte(3) } else { byte(channel) * byte(3) / 255.0 }
    }

    /// Checks both ways of sampling against `twin`, which takes a pixel's image position and a channel.
    fn check(&self, rows: [[f64; 3]; 3], sampling: Sampling, twin: impl Fn(f64, f64, usize) -> Option<f64>) {
        let texture = Texture::new(view(&self.bytes, PixelFormat::RGBA)).unwrap();
        let sites: Vec<_> = (0..44).map(|i| Site::new(i % 11 - 3, i / 11 - 1)).collect();
        let centers = |site: &Site| Points {
            x: std::array::from_fn(|lane| site.x + (lane % 4) as f32),
            y: std::array::from_fn(|lane| site.y + (lane / 4) as f32),
        };
        let points: Vec<_> = sites.iter().map(centers).collect();
        for level in SimdLevel::available() {
            let sampler = Sampler::new(&texture, &Projective::new(rows), sampling, self.tiling).with_simd(level);
            let mut colors = vec![Colors::default(); sites.len()];
            sampler.sample(&points, &mut colors);
            let mut pixels = vec![Pixels::default(); sites.len()];
            sampler.sample_pixels(&sites, &mut pixels);
            for (block, lane) in lanes(sites.len()) {
                let (x, y) = (f64::from(points[block].x[lane]), f64::from(points[block].y[lane]));
                let [u, v, w] = rows.map(|[a, b, c]| a * x + b * y + c);
                for (channel, byte) in pixels[block].0[lane].to_le_bytes().into_iter().enumerate() {
                    let Some(exact) = twin(u / w, v / w, channel) else { continue };
                    let float = f64::from(colors[block].0[channel][lane]) * 255.0;
                    // Bytes are rounded three times.
                    let is_near = (float - exact).abs() < 0.05 && (f64::from(byte) - exact).abs() < 1.6;
                    assert!(is_near, "{} ({x}, {y}): {float} and {byte} for {exact}", level.name());
                }
            }
        }
    }
}

fn lanes(blocks: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..blocks).flat_map(|block| (0..LANES).map(move |lane| (block, lane)))
}

prop_compose! {
    fn map()(m in prop::array::uniform8(-1.3..1.3f64), affine in any::<bool>()) -> [[f64; 3]; 3] {
        let tilt = if affine { 0.0 } else { 0.005 };
        [[m[0], m[1], m[2] * 20.0], [m[3], m[4], m[5] * 10.0], [m[6] * tilt, m[7] * tilt, 1.0]]
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, ..seeded() })]

    #[test]
    fn blocks_are_loaded_from_every_format(bytes in bytes(), x in 0..3u32, y in 0..5u32, count in 0..10usize) {
        for &format in PixelFormat::ALL {
            let image = view(&bytes, format);
            let mut expected = vec![Pixels::default(); count];
            for (block, lane) in lanes(count) {
                let word = image.word((x + block as u32) * 4 + lane as u32 % 4, y * 4 + lane as u32 / 4);
                expected[block].0[lane] = word.map_or(u32::MAX, |word| unpack(format, word));
            }
            for level in SimdLevel::available() {
                let mut blocks = vec![Pixels::default(); count];
                image.load_blocks(level, x, y, &mut blocks);
                prop_assert_eq!(&blocks, &expected, "{} {:?}", level.name(), format);
            }
        }
    }

    #[test]
    fn blocks_are_stored_in_every_format(
        bytes in bytes(),
        words in prop::collection::vec(any::<[u32; 16]>(), 0..10),
        x in 0..3u32,
        y in 0..5u32,
    ) {
        for &format in PixelFormat::ALL {
            let is_grey = fields(format)[0].0 == 'l';
            let valid = |word: u32| if is_grey { (word & 255) * 0x0101_0101 } else { word };
            let blocks: Vec<_> = words.iter().map(|words| Pixels(words.map(valid))).collect();
            let expected = |(column, row): (u32, u32)| match blocks.get((column / 4).wrapping_sub(x) as usize) {
                Some(block) if row / 4 == y => Some(pack(format, block.0[(row % 4 * 4 + column % 4) as usize])),
                _ => view(&bytes, format).word(column, row),
            };
            let positions = || (0..WIDTH * HEIGHT).map(|i| (i % WIDTH, i / WIDTH));
            let expected: Vec<_> = positions().map(expected).collect();
            for level in SimdLevel::available() {
                let mut stored = bytes.clone();
                let mut image = ImageMut::new(&mut stored, WIDTH, HEIGHT, STRIDE as isize, format).unwrap();
                image.store_blocks(level, x, y, &blocks);
                let found: Vec<_> = positions().map(|(column, row)| image.view().word(column, row)).collect();
                prop_assert_eq!(&found, &expected, "{} {:?}", level.name(), format);
                let used = format.row_bytes(WIDTH);
                prop_assert!(stored.chunks(STRIDE).zip(bytes.chunks(STRIDE)).all(|(a, b)| a[used..] == b[used..]));
            }
        }
    }

    #[test]
    fn nearest_sampling_takes_the_texel_that_holds_the_point(plane in plane(), rows in map()) {
        let is_clear = |at: f64| (at - at.round()).abs() > 1e-3;
        plane.check(rows, Sampling::Nearest, |u, v, channel| {
            (is_clear(u) && is_clear(v)).then(|| plane.texel(u.floor() as i32, v.floor() as i32, channel))
        });
    }

    #[test]
    fn whole_pixel_moves_copy_texels_on_both_sides_of_the_origin(
        plane in plane(),
        dx in -9..20,
        dy in -9..20,
        up in prop::sample::select(&[1.0, -1.0][..]),
    ) {
        let rows = [[1.0, 0.0, f64::from(dx)], [0.0, up, f64::from(dy)], [0.0, 0.0, 1.0]];
        plane.check(rows, Sampling::Area, |u, v, channel| {
            Some(plane.texel(u.floor() as i32, v.floor() as i32, channel))
        });
    }

    #[test]
    fn bilinear_sampling_weighs_premultiplied_texels(plane in plane(), rows in map()) {
        let tent = |texel: i32, at: f64| 1.0 - (f64::from(texel) + 0.5 - at).abs();
        plane.check(rows, Sampling::Bilinear, |u, v, channel| {
            let (left, low) = ((u - 0.5).floor() as i32, (v - 0.5).floor() as i32);
            let square = [(left, low), (left + 1, low), (left, low + 1), (left + 1, low + 1)];
            Some(square.iter().map(|&(x, y)| plane.texel(x, y, channel) * tent(x, u) * tent(y, v)).sum())
        });
    }

    #[test]
    fn area_sampling_takes_the_mean_of_the_texels_under_a_pixel(plane in plane(), across in 2..=4, up in 1..=4) {
        let rows = [[f64::from(across), 0.0, 0.0], [0.0, f64::from(up), 0.0], [0.0, 0.0, 1.0]];
        plane.check(rows, Sampling::Area, |u, v, channel| {
            let left = (u - f64::from(across) / 2.0) as i32;
            let low = (v - f64::from(up) / 2.0) as i32;
            let sum: f64 = (0..across * up).map(|i| plane.texel(left + i % across, low + i / across, channel)).sum();
            Some(sum / f64::from(across * up))
        });
    }

    #[test]
    fn an_upright_pixel_weighs_each_texel_by_the_area_that_they_share(
        plane in plane(),
        across in prop_oneof![1.01..3.0, -9.0..-1.01, 16.0..45.0f64],
        up in prop_oneof![0.2..2.0, -7.0..-0.2f64],
        (x, y) in (-9.0..9.0, -9.0..9.0),
        is_turned: bool,
    ) {
        let [u, v] = if is_turned { [[0.0, across, x], [up, 0.0, y]] } else { [[across, 0.0, x], [0.0, up, y]] };
        let shares = |center: f64, side: f64| {
            let side = side.abs().max(1.0);
            let (from, to) = (center - side / 2.0, center + side / 2.0);
            (from.floor() as i32..to.ceil() as i32)
                .map(move |i| (i, (to.min(f64::from(i + 1)) - from.max(i.into())) / side))
        };
        plane.check([u, v, [0.0, 0.0, 1.0]], Sampling::Area, |u, v, channel| {
            let row = |y: i32| shares(u, across).map(|(x, share)| plane.texel(x, y, channel) * share).sum::<f64>();
            Some(shares(v, up).map(|(y, share)| row(y) * share).sum())
        });
    }

    #[test]
    fn a_texture_that_is_written_to_is_the_one_that_a_copy_would_be(
        old in bytes(),
        new in bytes(),
        x in -2..27,
        y in -2..14,
        format in prop::sample::select(PixelFormat::ALL),
    ) {
        let mut image = view(&old, format).to_image(format).unwrap();
        let mut texture = Texture::new(image.view()).unwrap();
        let before = texture.mip(1).texels.clone();
        let clone = (x % 2 == 0).then(|| texture.clone());
        let patch = view(&new, format).crop(vg_geom::pixel_rect(0, 0, 5, 3)).unwrap();
        texture.write((x, y).into(), patch).unwrap();
        let (from, to) = vg_geom::overlap(patch.bounds(), patch.bounds(), (x, y).into(), image.bounds()).unwrap();
        image.view_mut().crop(to).unwrap().copy_from(patch.crop(from).unwrap());
        let copy = Texture::new(image.view()).unwrap();
        for level in 0..6 {
            prop_assert_eq!(&texture.mip(level).texels, &copy.mip(level).texels);
        }
        prop_assert_eq!((texture.mip(0).straight, texture.is_opaque()), (copy.mip(0).straight, copy.is_opaque()));
        prop_assert!(texture.holds((0, 0).into(), image.view()) && !texture.holds((1, 0).into(), image.view()));
        prop_assert!(clone.is_none_or(|clone| clone.mip(1).texels == before && clone.id() != texture.id()));
    }
}

#[test]
fn blocks_far_beyond_the_image_are_white_and_are_not_stored() {
    let mut image = Image::new(5, 5, PixelFormat::RGBA).unwrap();
    for (x, y) in [(2, 1), (u32::MAX, 0), (0, u32::MAX), (1 << 30, 1 << 30)] {
        let mut blocks = [Pixels::default(); 2];
        image.view().load_blocks(SimdLevel::best(), x, y, &mut blocks);
        assert_eq!(blocks, [Pixels([u32::MAX; LANES]); 2]);
        image.view_mut().store_blocks(SimdLevel::best(), x, y, &blocks);
        assert!(image.bytes().iter().all(|&byte| byte == 0));
    }
}
