//! The kernels against plain arithmetic on one pixel at a time, at every level that the processor has.

use proptest::prelude::*;
use vg_blend::{ByteTransform, Canvas, ColorTransform, EdgeBlend, Edges, Faintness, SolidColor, StandardBlender};
use vg_block::band::{BATCH, BandCoverage, Batch, Cursor};
use vg_block::simd::fine;
use vg_block::{Alpha, Colors, Pixels, SimdLevel, Tile};
use vg_image::{Color, PixelFormat};

/// Enough for a run to be an interior, and for more edges than are lerped in light together.
const COLUMNS: usize = 40;

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(7), failure_persistence: None, ..Default::default() }
}

// The transfer functions of section 3.4.2 of the specification.
fn to_linear(v: f64) -> f64 {
    if v <= 0.03928 { v / 12.92 } else { ((v + 0.0556) / 1.0556).powf(2.4) }
}

fn to_srgb(v: f64) -> f64 {
    if v <= 0.00304 { v * 12.92 } else { 1.0556 * v.powf(1.0 / 2.4) - 0.0556 }
}

type Rgba = [f64; 4];

fn unit(word: u32) -> Rgba {
    word.to_le_bytes().map(|byte| f64::from(byte) / 255.0)
}

fn premultiply([r, g, b, a]: Rgba) -> Rgba {
    [r * a, g * a, b * a, a]
}

fn unpremultiply([r, g, b, a]: Rgba) -> Rgba {
    if a == 0.0 { [0.0; 4] } else { [r / a, g / a, b / a, a] }
}

fn transfer(color: Rgba, function: fn(f64) -> f64) -> Rgba {
    let [r, g, b, a] = unpremultiply(color);
    premultiply([function(r), function(g), function(b), a])
}

fn byte() -> impl Strategy<Value = u8> {
    prop_oneof![Just(0), Just(255), any::<u8>()]
}

fn alpha() -> impl Strategy<Value = Alpha> {
    prop_oneof![Just([0; 16]), Just([255; 16]), prop::array::uniform16(byte())]
}

/// Valid whether it is taken as premultiplied or as straight. Half of these blocks are opaque.
fn block() -> impl Strategy<Value = Pixels> {
    (any::<[u32; 16]>(), prop::array::uniform16(byte()), any::<bool>()).prop_map(|(words, alphas, opaque)| {
        Pixels(std::array::from_fn(|lane| {
            let [r, g, b, _] = words[lane].to_le_bytes();
            let a = if opaque { 255 } else { alphas[lane] };
            u32::from_le_bytes([r.min(a), g.min(a), b.min(a), a])
        }))
    })
}

/// A row of sRGB blocks, and the coverage of a draw on it.
#[derive(Clone, Debug)]
struct Row {
    blocks: Vec<Pixels>,
    tile: Tile,
    mask: Option<Vec<Alpha>>,
    straight: bool,
    edge: EdgeBlend,
    /// Whether the draw stores its source, and is not source-over.
    stores: bool,
}

prop_compose! {
    fn row()(
        blocks in prop::collection::vec(block(), 5),
        mask in prop::option::of(prop::collection::vec(alpha(), 7)),
        alpha in alpha(),
        fill in prop_oneof![Just([255; 4]), prop::array::uniform4(byte())],
        x in 0..4u16,
        run in 0..36u16,
        straight in any::<bool>(),
        edge in prop_oneof![Just(EdgeBlend::Surface), Just(EdgeBlend::Linear)],
    ) -> Row {
        let blocks = blocks.into_iter().cycle().take(COLUMNS).collect();
        let mask = mask.map(|mask| mask.into_iter().cycle().take(COLUMNS).collect());
        Row { blocks, tile: Tile { alpha, fill, x, y: 0, run }, mask, straight, edge, stores: false }
    }
}

impl Row {
    /// The blocks after `draw`, at each level.
    fn drawn(&self, draw: impl Fn(&mut Canvas<'_>)) -> Vec<Vec<Pixels>> {
        let format = if self.straight { PixelFormat::Sabgr8888 } else { PixelFormat::Sabgr8888Pre };
        let coverage = BandCoverage { tiles: &[self.tile], columns: COLUMNS, mask: self.mask.as_deref() };
        let at_level = |level| {
            let mut blocks = self.blocks.clone();
            draw(&mut Canvas { level, blocks: &mut blocks, format, opaque: false, coverage });
            blocks
        };
        SimdLevel::available().into_iter().map(at_level).collect()
    }

    /// What the tile holds for a pixel.
    fn value(&self, place: usize, lane: usize) -> u8 {
        match place.checked_sub(self.tile.x.into()) {
            Some(0) => self.tile.alpha[lane],
            Some(along) if along <= self.tile.run.into() => self.tile.fill[lane / 4],
            _ => 0,
        }
    }

    fn blended(&self, source: Rgba, old: u32, share: f64) -> Rgba {
        let old = if self.straight { premultiply(unit(old)) } else { unit(old) };
        let new: Rgba = std::array::from_fn(|c| source[c] + if self.stores { 0.0 } else { old[c] * (1.0 - source[3]) });
        let lerp = |from: Rgba, to: Rgba| std::array::from_fn(|c| from[c] + (to[c] - from[c]) * share);
        let mixed = match self.edge {
            EdgeBlend::Surface => lerp(old, new),
            EdgeBlend::Linear => transfer(lerp(transfer(old, to_linear), transfer(new, to_linear)), to_srgb),
        };
        if self.straight { unpremultiply(mixed) } else { mixed }
    }

    /// Checks that `draw` blends. `source` takes a place and a lane, and `coverage` a value of the tile.
    fn check(
        &self,
        source: impl Fn(usize, usize) -> Rgba,
        coverage: impl Fn(u8) -> u8,
        draw: impl Fn(&mut Canvas<'_>),
    ) {
        let results = self.drawn(draw);
        for (place, lane) in pixels() {
            let old = self.blocks[place].0[lane];
            let mask = self.mask.as_ref().map_or(255, |mask| mask[place][lane]);
            let masked = (f64::from(coverage(self.value(place, lane))) * f64::from(mask) / 255.0).round();
            let expected = self.blended(source(place, lane), old, masked / 255.0);
            for (level, blocks) in results.iter().enumerate() {
                let got = blocks[place].0[lane];
                let is_near = unit(got).iter().zip(expected).all(|(got, exact)| (got - exact).abs() <= 2.0 / 255.0);
                let is_right = if masked == 0.0 { got == old } else { is_near };
                assert!(is_right, "level {level}, block {place}, lane {lane}: {:?} for {expected:?}", unit(got));
            }
        }
    }
}

fn pixels() -> impl Iterator<Item = (usize, usize)> {
    (0..COLUMNS).flat_map(|place| (0..16).map(move |lane| (place, lane)))
}

fn solid(word: u32) -> SolidColor {
    SolidColor::new(unit(word).map(|v| v as f32))
}

fn color() -> impl Strategy<Value = u32> {
    prop::array::uniform4(byte()).prop_map(u32::from_le_bytes)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_colour_is_blended_over_tiles_and_under_a_mask(row in row(), color in color()) {
        row.check(|_, _| premultiply(unit(color)), |value| value, |canvas| {
            canvas.blend_color(row.edge, solid(color), &mut Edges::default());
        });
    }

    #[test]
    fn a_colour_is_blended_over_one_sample(row in row(), color in color(), sample in 0..4usize) {
        let row = Row { edge: EdgeBlend::Surface, ..row };
        row.check(|_, _| premultiply(unit(color)), |samples| 255 * (samples >> sample & 1), |canvas| {
            canvas.blend_color_on_sample(sample, solid(color), &mut Edges::default());
        });
    }

    #[test]
    fn pixels_are_blended_over_interiors_and_batches(row in row(), source in prop::array::uniform3(block())) {
        row.check(|place, lane| unit(source[place % 3].0[lane]), |value| value, |canvas| {
            let mut cursor = Cursor::default();
            if row.mask.is_none() {
                cursor = Cursor::without_interiors();
                for interior in canvas.coverage.interiors() {
                    let shaded: Vec<_> = (0..interior.count).map(|i| source[(interior.place + i) % 3]).collect();
                    canvas.blend_interior(interior, &shaded);
                }
            }
            let mut batch = Batch::default();
            while canvas.coverage.gather(canvas.level, &mut cursor, &mut batch) {
                let shaded = batch.places.map(|place| source[place as usize % 3]);
                canvas.blend_pixels(row.edge, &shaded, &batch, &mut Edges::default());
            }
        });
    }

    #[test]
    fn fine_pixels_are_blended_over_interiors_and_batches(row in row(), bytes in block(), fade in 0.0..=1.0f64) {
        let color = |lane: usize| unit(bytes.0[lane]).map(|channel| channel * fade.max(f64::from(lane as u8 % 2)));
        let words = |lane: usize| fine::words(color(lane).map(|channel| channel as f32));
        let source = [[0, 1].map(|word| Pixels(std::array::from_fn(|lane| words(lane)[word]))); BATCH];
        row.check(|_, lane| color(lane), |value| value, |canvas| {
            let mut cursor = Cursor::default();
            if row.mask.is_none() {
                cursor = Cursor::without_interiors();
                canvas.coverage.interiors().for_each(|interior| canvas.blend_fine_interior(interior, &source));
            }
            let mut batch = Batch::default();
            while canvas.coverage.gather(canvas.level, &mut cursor, &mut batch) {
                canvas.blend_fine_pixels(row.edge, &source, &batch, &mut Edges::default());
            }
        });
    }

    #[test]
    fn pixels_are_stored_on_batches(row in row(), source in prop::array::uniform3(block()), is_encoded: bool) {
        let row = Row { stores: true, ..row };
        let meaning = |word| if is_encoded && row.straight { premultiply(unit(word)) } else { unit(word) };
        row.check(
            |place, lane| meaning(source[place % 3].0[lane]),
            |value| value,
            |canvas| {
                let (mut cursor, mut batch) = (Cursor::default(), Batch::default());
                while canvas.coverage.gather(canvas.level, &mut cursor, &mut batch) {
                    canvas.store_pixels(
                        row.edge,
                        &batch.places.map(|place| source[place as usize % 3]),
                        is_encoded,
                        &batch,
                    );
                }
            },
        );
    }

    #[test]
    fn a_mild_colour_transform_rounds_once(
        block in block(),
        colors in prop::array::uniform6(-1.0..=1.0f32),
        fade in 0.0..=1.0f32,
    ) {
        let [r, g, b, red, green, blue] = colors;
        let (scale, bias) = ([r, g, b, fade], [red, green, blue, 0.0]);
        let transform = ByteTransform::new(&ColorTransform { scale, bias }.into()).unwrap();
        for level in SimdLevel::available() {
            let mut blocks = [block];
            transform.apply(level, &mut blocks);
            for (old, new) in block.0.into_iter().zip(blocks[0].0) {
                let old = unpremultiply(unit(old));
                let exact = premultiply(std::array::from_fn(|c| {
                    (old[c] * f64::from(scale[c]) + f64::from(bias[c])).clamp(0.0, 1.0)
                }));
                prop_assert!(
                    unit(new).iter().zip(exact).all(|(got, exact)| (got - exact).abs() < 0.55 / 255.0),
                    "{exact:?}"
                );
            }
        }
    }

    #[test]
    fn faint_blocks_are_found(alphas in prop::array::uniform16(any::<u8>()), shift in 0..9u32) {
        let alphas = alphas.map(|alpha| u32::from(alpha) >> shift);
        let blocks = [Pixels::grey(1.0), Pixels(alphas.map(|alpha| alpha << 24))];
        let throughout = (1..32).contains(alphas.iter().max().unwrap());
        let anywhere = alphas.iter().any(|alpha| (1..128).contains(alpha));
        for level in SimdLevel::available() {
            prop_assert_eq!(Faintness::Throughout.find(level, &blocks), u64::from(throughout) << 1);
            prop_assert_eq!(Faintness::Anywhere.find(level, &blocks), u64::from(anywhere) << 1);
        }
    }

    #[test]
    fn clearing_replaces_every_pixel_that_has_coverage(row in row(), color in color()) {
        let [r, g, b, a] = color.to_le_bytes();
        let stored = if row.straight { unit(color) } else { premultiply(unit(color)) };
        let word = u32::from_le_bytes(stored.map(|v| (v * 255.0).round() as u8));
        for blocks in row.drawn(|canvas| canvas.clear(Color::rgba8(r, g, b, a))) {
            for (place, lane) in pixels() {
                let expected = if row.value(place, lane) > 0 { word } else { row.blocks[place].0[lane] };
                prop_assert_eq!(blocks[place].0[lane], expected);
            }
        }
    }

    #[test]
    fn modulating_rounds_to_nearest(a: [u32; 16], b: [u32; 16]) {
        let product = |a: Rgba, b: Rgba| std::array::from_fn(|c| (a[c] * b[c] * 255.0).round() as u8);
        let expected = Pixels(std::array::from_fn(|lane| u32::from_le_bytes(product(unit(a[lane]), unit(b[lane])))));
        for level in SimdLevel::available() {
            let mut pixels = [Pixels(a)];
            StandardBlender::with_simd(level).modulate(&mut pixels, &[Pixels(b)]);
            prop_assert_eq!(pixels, [expected], "{}", level.name());
        }
    }

    #[test]
    fn colours_are_converted_and_faded(block in block(), from_linear: bool, factor in 0.0..1.0f32) {
        let given = [Colors::from_fn(|lane| unit(block.0[lane]).map(|v| v as f32))];
        for blender in SimdLevel::available().into_iter().map(StandardBlender::with_simd) {
            let mut converted = given;
            blender.convert(from_linear, !from_linear, &mut converted);
            let mut faded = given;
            blender.fade(factor, &mut faded);
            for lane in 0..16 {
                // The error is measured in sRGB, whichever side that is.
                let old = unit(block.0[lane]);
                let new = converted[0].lane(lane).map(f64::from);
                let [srgb, light] = if from_linear { [new, old] } else { [old, new] };
                for (got, exact) in srgb.into_iter().zip(transfer(light, to_srgb)) {
                    prop_assert!((got - exact).abs() <= 0.25 / 255.0, "{old:?} {new:?}");
                }
                prop_assert_eq!(faded[0].lane(lane), given[0].lane(lane).map(|v| v * factor));
            }
        }
    }
}
