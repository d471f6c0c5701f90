//! Formats, sampling and filters against the specification's formulas in double precision.

use proptest::prelude::*;
use vg_geom::{ImageSpace, Projective, SurfaceSpace, Transform, pixel_rect};
use vg_image::*;

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(4), failure_persistence: None, ..Default::default() }
}

fn format() -> impl Strategy<Value = PixelFormat> {
    prop::sample::select(PixelFormat::ALL)
}

fn from_words(words: &[u32], width: u32, format: PixelFormat) -> Image {
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_ne_bytes()).collect();
    ImageRef::new(&bytes, width, words.len() as u32 / width, width as isize * 4, format)
        .unwrap()
        .to_image(format)
        .unwrap()
}

fn to_linear(x: f64) -> f64 {
    if x <= 0.03928 { x / 12.92 } else { ((x + 0.0556) / 1.0556).powf(2.4) }
}

fn grey(values: &[u8], width: u32) -> Image {
    ImageRef::new(values, width, values.len() as u32 / width, width as isize, PixelFormat::Sl8)
        .unwrap()
        .to_image(PixelFormat::Sl8)
        .unwrap()
}

fn filtered(source: &Image, filter: Filter<'_>) -> Result<Image, ImageError> {
    let mut out = Image::new(source.width(), source.height(), source.format())?;
    out.view_mut().filter_from(source.view(), &filter, FilterOptions::new(Encoding::SRGB)).map(|()| out)
}

fn tiled(index: i32, size: i32, tiling: Tiling) -> Option<i32> {
    match tiling {
        Tiling::Fill(_) => Some(index).filter(|index| (0..size).contains(index)),
        Tiling::Pad => Some(index.clamp(0, size - 1)),
        Tiling::Repeat => Some(index.rem_euclid(size)),
        Tiling::Reflect if index.div_euclid(size) % 2 == 0 => Some(index.rem_euclid(size)),
        Tiling::Reflect => Some(size - 1 - index.rem_euclid(size)),
    }
}

fn tiling() -> impl Strategy<Value = Tiling> {
    prop::sample::select(&[Tiling::Fill(Color::WHITE), Tiling::Pad, Tiling::Repeat, Tiling::Reflect][..])
}

/// A grey image of 7×5 that goes on for ever.
fn endless(values: &[u8], tiling: Tiling, x: i32, y: i32) -> f64 {
    tiled(x, 7, tiling).zip(tiled(y, 5, tiling)).map_or(255.0, |(x, y)| values[(y * 7 + x) as usize].into())
}

/// The position and bytes of each pixel in the blocks with these columns and rows.
fn in_blocks(sampler: &Sampler<'_>, blocks: &[(i32, i32)]) -> Vec<(i32, i32, u32)> {
    let sites: Vec<_> = blocks.iter().map(|&(column, row)| Site::new(column, row)).collect();
    let mut pixels = vec![Pixels::default(); sites.len()];
    sampler.sample_pixels(&sites, &mut pixels);
    let places = blocks.iter().flat_map(|(x, y)| (0..16).map(move |lane| (x * 4 + lane % 4, y * 4 + lane / 4)));
    places.zip(pixels.iter().flat_map(|block| block.0)).map(|((x, y), word)| (x, y, word)).collect()
}

fn bilinear(to_image: &Transform<SurfaceSpace, ImageSpace>, x: i32, y: i32, pixel: impl Fn(i32, i32) -> f64) -> f64 {
    let (x, y) = to_image.transform_point((f64::from(x) + 0.5, f64::from(y) + 0.5).into()).to_tuple();
    let weight = |centre: i32, at: f64| (1.0 - (f64::from(centre) + 0.5 - at).abs()).max(0.0);
    let near = |at: f64| at as i32 - 2..at as i32 + 2;
    near(x).flat_map(|i| near(y).map(move |j| (i, j))).map(|(i, j)| pixel(i, j) * weight(i, x) * weight(j, y)).sum()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_format_round_trips_through_a_wider_one(
        format in format(),
        words in prop::collection::vec(any::<u32>(), 33),
    ) {
        let narrow = from_words(&words, 11, PixelFormat::Srgba8888).view().to_image(format).unwrap();
        let wide = narrow.view().to_image(PixelFormat::canonical(format.encoding())).unwrap();
        prop_assert_eq!(&wide.view().to_image(format).unwrap(), &narrow);

        let (mut blocks, mut back) = ([Pixels::default(); 3], Image::new(11, 3, format).unwrap());
        narrow.view().load_blocks(SimdLevel::best(), 0, 0, &mut blocks);
        back.view_mut().store_blocks(SimdLevel::best(), 0, 0, &blocks);
        prop_assert_eq!(back, narrow);
    }

    #[test]
    fn conversion_divides_alpha_out_before_changing_space(word: u32) {
        let [r, _, _, a] = word.to_be_bytes().map(f64::from);
        let expected = if a == 0.0 { 0.0 } else { to_linear(r.min(a) / a) * a };
        let converted =
            from_words(&[word], 1, PixelFormat::Srgba8888Pre).view().to_image(PixelFormat::Lrgba8888Pre).unwrap();
        let red = converted.bytes()[if cfg!(target_endian = "little") { 3 } else { 0 }];
        prop_assert!((f64::from(red) - expected).abs() <= 0.51);
    }

    #[test]
    fn a_crop_of_a_flipped_buffer_changes_only_its_own_pixels(
        format in format(),
        x in 0..9,
        y in 0..3,
        width in 1..12,
    ) {
        let stride = format.row_bytes(13) + 5;
        let mut bytes = vec![0; stride * 4];
        let mut image = ImageMut::new(&mut bytes, 13, 4, -(stride as isize), format).unwrap();
        image.view_mut().crop(pixel_rect(x, y, width, 1)).unwrap().fill(Color::WHITE);
        for (column, row) in (0..13).flat_map(|column| (0..4).map(move |row| (column, row))) {
            prop_assert_eq!(
                image.view().word(column as u32, row as u32) != Some(0),
                row == y && (x..x + width).contains(&column)
            );
        }
        prop_assert!(
            bytes.chunks(stride).enumerate().all(|(i, row)| row.iter().any(|&b| b != 0) == (i as i32 == 3 - y))
        );
    }

    #[test]
    fn an_image_moved_by_whole_pixels_is_copied_block_by_block(
        values in prop::collection::vec(any::<u8>(), 19 * 11),
        tiling in tiling(),
        dx in -9..9i32,
        dy in -9..14i32,
        mirrored in any::<bool>(),
    ) {
        let texture = Texture::new(grey(&values, 19).view()).unwrap();
        let to_image = Transform::new(1.0, 0.0, 0.0, if mirrored { -1.0 } else { 1.0 }, dx.into(), dy.into());
        let sampler = Sampler::new(&texture, &to_image.into(), Sampling::Bilinear, tiling);
        let blocks = [(0, 0), (1, 0), (2, 0), (3, 0), (5, 0), (0, 1), (1, 2), (2, 2), (3, 3)];
        for (x, y, word) in in_blocks(&sampler, &blocks) {
            let texel = tiled(x + dx, 19, tiling).zip(tiled(dy + if mirrored { -1 - y } else { y }, 11, tiling));
            prop_assert_eq!(word as u8, texel.map_or(255, |(x, y)| values[(y * 19 + x) as usize]));
        }
    }

    #[test]
    fn bilinear_sampling_weighs_four_tiled_pixels(
        values in prop::collection::vec(any::<u8>(), 35),
        tiling in tiling(),
        m in prop::array::uniform6(-0.6..0.6f64),
        x in -20..20,
        y in -20..20,
    ) {
        let texture = Texture::new(grey(&values, 7).view()).unwrap();
        let to_image = Transform::new(m[0], m[1], m[2], m[3], m[4] * 9.0, m[5] * 9.0);
        let sampler = Sampler::new(&texture, &to_image.into(), Sampling::Bilinear, tiling);
        let expected = |x, y| bilinear(&to_image, x, y, |i, j| endless(&values, tiling, i, j));
        let mut colors = [Colors::default()];
        sampler.sample(&[Points::row(x, y)], &mut colors);
        for lane in 0..LANES {
            prop_assert!((f64::from(colors[0].lane(lane)[0]) * 255.0 - expected(x + lane as i32, y)).abs() < 0.01);
        }
        for (x, y, word) in in_blocks(&sampler, &[(x / 4, y / 4)]) {
            prop_assert!((f64::from(word & 255) - expected(x, y)).abs() <= 2.0);
        }
    }

    #[test]
    fn bilinear_blocks_weigh_four_tiled_pixels_in_every_channel(
        words in prop::collection::vec(any::<u32>(), 37 * 29),
        tiling in tiling(),
        m in prop::array::uniform6(-1.3..1.3f64),
    ) {
        let words: Vec<_> = words.iter().map(|word| word | 0xff00_0000).collect();
        let texture = Texture::new(from_words(&words, 37, PixelFormat::Sabgr8888).view()).unwrap();
        let to_image = Transform::new(m[0], m[1], m[2], m[3], m[4] * 30.0, m[5] * 30.0);
        let sampler = Sampler::new(&texture, &to_image.into(), Sampling::Bilinear, tiling);
        for (x, y, word) in in_blocks(&sampler, &std::array::from_fn::<_, 36, _>(|i| (i as i32 % 12, i as i32 / 12))) {
            for channel in 0..4 {
                let texel = |x, y| {
                    tiled(x, 37, tiling)
                        .zip(tiled(y, 29, tiling))
                        .map_or(255, |(x, y)| words[(y * 37 + x) as usize].to_le_bytes()[channel])
                };
                let expected = bilinear(&to_image, x, y, |x, y| texel(x, y).into());
                prop_assert!((f64::from(word.to_le_bytes()[channel]) - expected).abs() <= 2.0);
            }
        }
    }

    #[test]
    fn convolutions_follow_their_formula(
        values in prop::collection::vec(any::<u8>(), 35),
        tiling in tiling(),
        across in prop::collection::vec(-2.0..3.0f32, 1..4),
        up in prop::collection::vec(-2.0..3.0f32, 1..9),
        shift in (-3..4, -3..4),
    ) {
        let kernel = KernelOptions { shift, scale: 0.1, bias: 0.2, tiling };
        let weights: Vec<f32> = across.iter().flat_map(|a| up.iter().map(move |u| a * u)).collect();
        for filter in [
            Filter::Convolve { weights: &weights, height: up.len(), kernel },
            Filter::SeparableConvolve { across: &across, up: &up, kernel },
        ] {
            for (pixel, &value) in (0..).zip(filtered(&grey(&values, 7), filter).unwrap().bytes()) {
                let taps = (0..)
                    .zip(across.iter().rev())
                    .flat_map(|(i, a)| (0..).zip(up.iter().rev()).map(move |(j, u)| (i, j, a * u)));
                let sum: f64 = taps
                    .map(|(i, j, k)| {
                        f64::from(k) * endless(&values, tiling, pixel % 7 + i - shift.0, pixel / 7 + j - shift.1)
                    })
                    .sum();
                prop_assert!((f64::from(value) - (sum * 0.1 + 51.0).clamp(0.0, 255.0)).abs() <= 0.55);
            }
        }
    }

    #[test]
    fn a_blur_of_any_size_is_gaussian(
        values in prop::collection::vec(any::<u8>(), 35),
        tiling in tiling(),
        x in 0.3..9.0f32,
        y in 0.3..4.0f32,
    ) {
        let blurred = filtered(&grey(&values, 7), Filter::GaussianBlur { std_deviation: (x, y), tiling }).unwrap();
        let bell = |offset: i32, deviation: f32| (-0.5 * (f64::from(offset) / f64::from(deviation)).powi(2)).exp();
        for pixel in [0, 17, 34] {
            let taps = (-45..=45).flat_map(|i| (-20..=20).map(move |j| (i, j, bell(i, x) * bell(j, y))));
            let sum: f64 =
                taps.clone().map(|(i, j, k)| k * endless(&values, tiling, pixel % 7 + i, pixel / 7 + j)).sum();
            prop_assert!(
                (f64::from(blurred.bytes()[pixel as usize]) - sum / taps.map(|tap| tap.2).sum::<f64>()).abs() <= 0.75
            );
        }
    }
}

#[test]
fn channels_sit_where_their_names_say() {
    use PixelFormat::*;
    let word =
        |format| from_words(&[0xff88_0044], 1, Srgba8888).view().to_image(format).unwrap().view().word(0, 0).unwrap();
    let expected = [
        (Sargb8888, 0x44ff_8800),
        (Sbgra8888, 0x0088_ff44),
        (Sxbgr8888, 0xff00_88ff),
        (Srgba8888Pre, 0x4424_0044),
        (Srgb565, 0xfc40),
        (Sbgr565, 0x045f),
        (Sargb1555, 0x7e20),
        (Sabgr4444, 0x408f),
        (A8, 0x44),
        (A4, 4),
        (A1, 0),
        (Ll8, 99),
        (Bw1, 0),
    ];
    assert_eq!(expected.map(|(format, _)| (format, word(format))), expected);
    assert!(
        PixelFormat::ALL.len() == 40 && PixelFormat::ALL.iter().all(|&f| PixelFormat::from_code(f.code()) == Some(f))
    );
}

#[test]
fn the_transfer_function_has_the_specifications_constants() {
    // 125/170 is 0.50012 of full light by them, and 0.49992 by the IEC's.
    let tie = from_words(&[0x7d7d_7daa], 1, PixelFormat::Srgba8888Pre).view().to_image(PixelFormat::Bw1).unwrap();
    assert_eq!(tie.view().word(0, 0), Some(1));
    let half = Color::from(palette::LinSrgba::new(0.5, 0.5, 0.5, 1.0))
        .encoded(Encoding { linear: true, premultiplied: false });
    assert!((half[0] - 0.5).abs() < 1e-3);
}

#[test]
fn dithering_keeps_the_mean() {
    let mut bits = Image::new(8, 8, PixelFormat::A1).unwrap();
    bits.view_mut().dither_from(ImageRef::new(&[64; 64], 8, 8, 8, PixelFormat::A8).unwrap());
    assert_eq!(bits.bytes().iter().map(|byte| byte.count_ones()).sum::<u32>(), 16);
}

#[test]
fn area_sampling_turns_fine_stripes_grey_at_any_reduction() {
    let stripes: Vec<u8> = (0..251 * 64).map(|i| if i % 251 % 2 == 0 { 255 } else { 0 }).collect();
    let texture = Texture::new(grey(&stripes, 251).view()).unwrap();
    let perspective = Projective::new([[9.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.01, 0.0, 1.0]]);
    for to_image in [6.0, 13.7, 90.0].map(|scale| Transform::scale(scale, 1.0).into()).into_iter().chain([perspective])
    {
        let mut colors = [Colors::default()];
        Sampler::new(&texture, &to_image, Sampling::Area, Tiling::Reflect).sample(&[Points::row(0, 9)], &mut colors);
        assert!(colors[0].0[0].iter().all(|value| (value - 0.5).abs() < 0.1), "{:?}", colors[0].0[0]);
    }
}

#[test]
fn matrices_lookups_and_channel_masks() {
    let source = from_words(&[0x1020_30ff], 1, PixelFormat::Srgba8888);
    let word = |filter| filtered(&source, filter).unwrap().view().word(0, 0);
    let swap =
        Filter::ColorMatrix([[0., 0., 1., 0., 0.], [0., 2., 0., 0., 0.], [0., 0., 0., 0., 0.2], [0., 0., 0., 1., 0.]]);
    assert_eq!(word(swap), Some(0x3040_33ff));
    let (inverse, table) = (std::array::from_fn(|i| !(i as u8)), std::array::from_fn(|i| [i as u8, 1, 2, 3]));
    assert_eq!(word(Filter::Lookup { tables: [&inverse; 4], output: Encoding::SRGB }), Some(0xefdf_cf00));
    assert_eq!(
        word(Filter::LookupSingle { table: &table, channel: Channel::Blue, output: Encoding::SRGB }),
        Some(0x3001_0203)
    );

    let (mut out, mut options) = (source.clone(), FilterOptions::new(Encoding::SRGB));
    options.channels = [false, true, false, false];
    out.view_mut().filter_from(source.view(), &swap, options).unwrap();
    assert_eq!(out.view().word(0, 0), Some(0x1040_30ff));
}

#[test]
fn limits_hold_at_their_values() {
    assert!(Image::new(MAX_SIDE, 1, PixelFormat::A1).is_ok());
    assert_eq!(
        [(MAX_SIDE + 1, 1), (1, 0)].map(|(w, h)| Image::new(w, h, PixelFormat::A1).err()),
        [Some(ImageError::Side); 2]
    );
    for stride in [isize::MAX, isize::MIN, 0, 9] {
        assert_eq!(ImageRef::new(&[0; 16], 2, 2, stride, PixelFormat::RGBA).err(), Some(ImageError::ShortBuffer));
    }
    let blur = |deviation| {
        filtered(&grey(&[200; 4], 2), Filter::GaussianBlur { std_deviation: (deviation, 0.0), tiling: Tiling::Pad })
    };
    assert_eq!(blur(MAX_STD_DEVIATION).unwrap().bytes(), [200; 4]);
    assert_eq!(
        [MAX_STD_DEVIATION + 1.0, f32::NAN].map(|deviation| blur(deviation).err()),
        [Some(ImageError::StdDeviation); 2]
    );
    let kernel = KernelOptions { shift: (i32::MIN, i32::MAX), scale: 1.0, bias: 0.0, tiling: Tiling::Reflect };
    let convolve = |height| {
        filtered(&grey(&[1; 4], 2), Filter::Convolve { weights: &vec![1.0; height], height, kernel })
            .map(|out| out.bytes()[0])
    };
    assert_eq!(
        [MAX_KERNEL_SIZE, MAX_KERNEL_SIZE + 1].map(convolve),
        [Ok(MAX_KERNEL_SIZE as u8), Err(ImageError::Kernel)]
    );
}

/// Each pixel of a small copy goes through the formula, and those of a large one through tables where there are any.
#[test]
fn a_large_copy_is_what_many_small_ones_are() {
    let bytes: Vec<u8> = (0..4400u32).map(|i| (i.wrapping_mul(0x9e37_79b9) >> 24) as u8).collect();
    let targets = [
        PixelFormat::RGBA,
        PixelFormat::BGRA_PRE,
        PixelFormat::Lrgbx8888,
        PixelFormat::Lrgba8888Pre,
        PixelFormat::Srgb565,
    ];
    for (&from, to) in PixelFormat::ALL.iter().flat_map(|from| targets.map(|to| (from, to))) {
        let source = ImageRef::new(&bytes, 1100, 1, 4400, from).unwrap();
        // Before the large copy, which may make a table that small ones then use.
        let pixel = |x: i32| source.crop(pixel_rect(x, 0, 1, 1)).unwrap().to_image(to).unwrap().view().word(0, 0);
        let expected: Vec<_> = (0..1100).map(pixel).collect();
        let whole = source.to_image(to).unwrap();
        assert!((0..1100).map(|x| whole.view().word(x, 0)).eq(expected), "{from:?} to {to:?}");
    }
}

#[test]
fn a_filter_gives_the_same_on_any_threads_and_for_any_part() {
    let words: Vec<u32> = (0..61 * 47u32).map(|i| i.wrapping_mul(0x9e37_79b9)).collect();
    let source = from_words(&words, 61, PixelFormat::RGBA);
    let options = FilterOptions::new(Encoding::SRGB_PRE);
    for tiling in [Tiling::Fill(Color::WHITE), Tiling::Pad, Tiling::Repeat, Tiling::Reflect] {
        let kernel = KernelOptions { shift: (14, -3), scale: 0.1, bias: 0.0, tiling };
        let weights = &[1.0, 2.0, 0.5, 3.0, 1.0, 2.5];
        for filter in [
            Filter::Convolve { weights, height: 2, kernel },
            Filter::SeparableConvolve { across: weights, up: weights, kernel },
        ] {
            let mut whole = source.clone();
            whole.view_mut().filter_from(source.view(), &filter, options).unwrap();
            let mut corner = Image::new(5, 19, PixelFormat::RGBA).unwrap();
            let mut share =
                |work: &(dyn Fn() + Sync)| std::thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(work)));
            corner.view_mut().filter_from_shared(source.view(), &filter, options, &mut share).unwrap();
            assert_eq!(corner, whole.view().crop(corner.bounds()).unwrap().to_image(PixelFormat::RGBA).unwrap());
        }
    }
}

/// The samples differ in scattered pixels of a long row, with two, three and four colours among them.
#[test]
fn a_resolved_pixel_is_the_mean_of_its_samples() {
    const WIDTH: u32 = 1100;
    let red =
        |sample: u32, x: u32| if x.is_multiple_of(37) { (x + 61 * (sample % (2 + x % 3))) % 256 } else { x % 256 };
    for (format, step) in [(PixelFormat::RGBA, 1.0), (PixelFormat::Srgb565, 255.0 / 31.0)] {
        let samples = [0, 1, 2, 3].map(|sample| {
            let words: Vec<u32> = (0..WIDTH).map(|x| u32::from_ne_bytes([red(sample, x) as u8, 0, 0, 255])).collect();
            from_words(&words, WIDTH, PixelFormat::RGBA).view().to_image(format).unwrap()
        });
        let mut resolved = Image::new(WIDTH, 1, PixelFormat::RGBA).unwrap();
        resolved.view_mut().average_from(&samples.each_ref().map(Image::view), false);
        for (x, pixel) in (0..).zip(resolved.bytes().chunks(4)) {
            let mean = (0..4).map(|sample| (f64::from(red(sample, x)) / step).round() * step).sum::<f64>() / 4.0;
            // The mean is rounded to the samples' format, and then to a byte.
            assert!((f64::from(pixel[0]) - mean).abs() <= step / 2.0 + 0.5, "{format:?} at {x}: {pixel:?}, not {mean}");
        }
    }
}
