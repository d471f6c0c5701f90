//! Judges the engine's pixels against an oracle that shares no arithmetic with it.
//!
//! ```
//! use conformance::{Expectation, scenes};
//! use vg_api::{Options, Quality};
//!
//! let scene = &scenes()[0];
//! let expectation = Expectation::new(scene, Quality::BETTER, None)?;
//! let actual = scene.render(&Options::default(), Quality::BETTER)?;
//! assert!(expectation.judge(&actual).is_none());
//! # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
//! ```
//!
//! The crate's README derives the tolerances. With the `compare` feature, the module of that name races stages.

mod check;
#[cfg(feature = "compare")]
pub mod compare;
mod engine;
mod error;
mod executors;
mod figure;
mod oracle;
mod picture;
mod random;
mod references;
mod report;
mod rgba;
mod scene;
mod scenes;
mod skip;

pub use check::{Expectation, Mismatch};
pub use error::Result;
pub use executors::{Executor, QUALITIES, executors};
pub use picture::Picture;
pub use references::{check_references, regenerate_references};
pub use report::Report;
pub use scene::Scene;
pub use scenes::scenes;
pub use skip::needs_package;

#[cfg(all(doctest, feature = "compare"))]
#[doc = include_str!("../../docs/stages.md")]
struct StagesManual;

#[cfg(all(doctest, feature = "gpu"))]
#[doc = include_str!("../../docs/gpu.md")]
struct GpuManual;

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
