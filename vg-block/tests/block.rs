//! The shared kernels against plain arithmetic, at every level that the processor has.

use fearless_simd::{dispatch, i16x32, prelude::*, u16x32};
use proptest::prelude::*;
use vg_block::band::{BAND_BLOCKS, BandCoverage, Batch, Cursor};
use vg_block::simd::{bytes, q15};
use vg_block::{Alpha, Pixels, SimdLevel, Site, Tile};

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(8), failure_persistence: None, ..Default::default() }
}

fn channels(pixels: Pixels) -> Vec<f64> {
    pixels.0.into_iter().flat_map(u32::to_le_bytes).map(f64::from).collect()
}

/// Each row of a band as one tile, whose run is `run` blocks long.
fn tile() -> impl Strategy<Value = (Alpha, [u8; 4], u16, u16)> {
    (any::<Alpha>(), prop_oneof![Just([255; 4]), any::<[u8; 4]>()], 0..40u16, 0..150u16)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn products_of_fractions_round_as_promised(a: [i16; 32], b in prop::array::uniform32(-32_767..=32_767i16)) {
        let rounded: [i16; 32] =
            std::array::from_fn(|i| ((i32::from(a[i]) * i32::from(b[i]) + (1 << 14)) >> 15) as i16);
        let (unsigned_a, unsigned_b) = (a.map(i16::cast_unsigned), b.map(i16::cast_unsigned));
        let high: [u16; 32] =
            std::array::from_fn(|i| ((u32::from(unsigned_a[i]) * u32::from(unsigned_b[i])) >> 16) as u16);
        for level in SimdLevel::available() {
            let product = dispatch!(level.level(), simd => {
                q15::product(i16x32::simd_from(simd, a), i16x32::simd_from(simd, b)).to_array()
            });
            prop_assert_eq!(product, rounded, "{}", level.name());
            let product = dispatch!(level.level(), simd => {
                q15::high_product(u16x32::simd_from(simd, unsigned_a), u16x32::simd_from(simd, unsigned_b)).to_array()
            });
            prop_assert_eq!(product, high, "{}", level.name());
        }
    }

    #[test]
    fn a_lerp_and_premultiplying_round_to_nearest(from: [u32; 16], to: [u32; 16], share: u8) {
        let (from, to) = (Pixels(from), Pixels(to));
        for level in SimdLevel::available() {
            let [mixed, premultiplied] = dispatch!(level.level(), simd => {
                let shares = bytes::byte_shares(Pixels([u32::from_ne_bytes([share; 4]); 16]).load(simd));
                let mixed = bytes::lerp(from.load(simd), to.load(simd), shares);
                [Pixels(mixed.to_array()), Pixels(bytes::premultiply(from.load(simd)).to_array())]
            });
            let [from, to, mixed, premultiplied] = [from, to, mixed, premultiplied].map(channels);
            for i in 0..64 {
                prop_assert!((from[i] + (to[i] - from[i]) * f64::from(share) / 255.0 - mixed[i]).abs() < 0.51);
                let factor = if i % 4 == 3 { 1.0 } else { from[i | 3] / 255.0 };
                prop_assert!((from[i] * factor - premultiplied[i]).abs() < 0.51);
            }
        }
    }

    #[test]
    fn batches_and_interiors_hold_each_covered_block_once(
        rows in prop::collection::vec(tile(), 1..=BAND_BLOCKS),
        mask in prop::option::of(prop_oneof![Just(255u8), any::<u8>()]),
        apart: bool,
    ) {
        const COLUMNS: usize = 200;
        let tiles: Vec<_> = (8..).zip(rows).map(|(y, (alpha, fill, x, run))| Tile { alpha, fill, x, y, run }).collect();
        let masked =
            |alpha: Alpha| alpha.map(|v| (f64::from(v) * f64::from(mask.unwrap_or(255)) / 255.0).round() as u8);
        let mut expected = vec![[0; 16]; COLUMNS * BAND_BLOCKS];
        for (tile, row) in tiles.iter().zip(expected.chunks_mut(COLUMNS)) {
            row[usize::from(tile.x)..usize::from(tile.end())].fill(masked(tile.run_alpha()));
            row[usize::from(tile.x)] = masked(tile.alpha);
        }

        let blocks = mask.map(|value| vec![[value; 16]; expected.len()]);
        let coverage = BandCoverage { tiles: &tiles, columns: COLUMNS, mask: blocks.as_deref() };
        let apart = apart && mask.is_none();
        for level in SimdLevel::available() {
            let mut found = vec![[0; 16]; expected.len()];
            let mut see = |place: usize, site: Site, alpha: Alpha| {
                assert_eq!(site, Site::new((place % COLUMNS) as i32, (8 + place / COLUMNS) as i32));
                assert_eq!(std::mem::replace(&mut found[place], alpha), [0; 16]);
            };
            let mut batch = Batch::default();
            for interior in coverage.interiors().filter(|_| apart) {
                batch.set_sites(level, interior);
                (0..batch.count).for_each(|i| see(interior.place + i, batch.sites[i], [255; 16]));
            }
            let mut cursor = if apart { Cursor::without_interiors() } else { Cursor::default() };
            while coverage.gather(level, &mut cursor, &mut batch) {
                (0..batch.count).for_each(|i| see(batch.places[i] as usize, batch.sites[i], batch.alphas[i]));
            }
            prop_assert!(found == expected);
        }
    }
}
