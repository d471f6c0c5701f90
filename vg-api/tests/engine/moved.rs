//! Released items that now live in `vg-block`, by the paths and with the traits that they were released with.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use vg_api::image::{Colors, LANES, Points};
use vg_api::{Options, SimdLevel};

fn copied<T: Copy + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(value: &T) -> T {
    *value
}

#[test]
fn lanes_are_where_they_were() {
    let Points { x, y }: Points = copied(&Points::row(3, 4));
    assert_eq!((LANES, x[15], y[0]), (16, 18.5, 4.5));
    assert_eq!(Points { x: [0.0; LANES], y: [0.0; LANES] }, Points::default());

    let colors = copied(&Colors::from_fn(|lane| [lane as f32, 0.0, 0.0, 1.0]));
    assert_eq!(colors.lane(2), [2.0, 0.0, 0.0, 1.0]);
    assert_eq!(Colors([[0.0; LANES]; 4]), Colors::default());
    assert_eq!([align_of::<Points>(), align_of::<Colors>()], [64; 2]);
}

#[test]
fn the_simd_level_is_where_it_was() {
    let levels: Vec<SimdLevel> = SimdLevel::available();
    let names: Vec<&'static str> = levels.iter().map(SimdLevel::name).collect();
    let known = ["avx512", "avx2", "sse4.2", "sse2", "neon", "portable"];
    assert!(known.iter().filter(|name| names.contains(name)).eq(&names), "each is known, and the best comes first");
    assert_eq!(Options::default().with_simd(copied(&levels[0])).simd.map(|level| level.name()), Some(names[0]));
}
