//! What the stages that touch pixels share: the *block* of 4×4 pixels, and the choice of vector instructions.
//!
//! A block's sixteen pixels are its *lanes*, row by row from the lowest. They fill one cache line, and one or a few
//! vectors. A shape's coverage is a list of [`Tile`]s, each a block that an edge passes through and the *run* of
//! blocks after it that none does:
//!
//! ```text
//!    ┌─────────────┬─────────────┬─────────────┐
//!    │ 12 13 14 15 │             │             │
//!    │  8  9 10 11 │  one value for each row   │
//!    │  4  5  6  7 │             │             │
//!    │  0  1  2  3 │             │             │
//!    └─────────────┴─────────────┴─────────────┘
//!         alpha         fill, over run = 2
//! ```
//!
//! ```
//! use vg_block::Tile;
//!
//! let tile = Tile { alpha: [128; 16], fill: [255, 255, 0, 0], x: 3, y: 0, run: 2 };
//! assert_eq!(tile.end(), 6);
//! assert_eq!(tile.run_alpha()[4..12], [255, 255, 255, 255, 0, 0, 0, 0]);
//! ```
//!
//! Without the `std` feature the crate needs only `alloc`, and uses the vector instructions it was compiled for.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod lanes;
mod level;
mod tile;

pub use lanes::{Colors, LANES, Pixels, Points, Site};
pub use level::SimdLevel;
pub use tile::{Alpha, Tile};

// These two show `fearless_simd` and the executor's working sizes, neither of which is a promise.
#[doc(hidden)]
pub mod band;
#[doc(hidden)]
pub mod simd;
