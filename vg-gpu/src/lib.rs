//! The OpenVG pipeline on [`wgpu`]: tessellate, stencil, cover.
//!
//! A path is uploaded once, as patches that do not depend on resolution or on the pen. Vertex shaders *tessellate*
//! them at a level that follows each draw's transform. The triangles mark a *stencil* buffer, which gives the
//! coverage. A quad then *covers* the draw, and applies mask, paint, image, colour filter and blend.
//!
//! Programs draw through `vg-api` with its `gpu` feature. What they use of this crate is the device:
//!
//! ```no_run
//! let gpu = vg_gpu::Gpu::shared()?;
//! println!("{}: {:?}", gpu.name(), gpu.counters());
//! # Ok::<(), vg_gpu::Error>(())
//! ```

// Start reading at `executor`. Imports point one way, and never to a group further up.

// What a caller holds.
mod gpu;
mod surface;

// The pipeline, and the way from a surface to an application's texture.
mod executor;
mod present;

// The pipeline's three steps, and what stands in for the first two where samples will not do.
mod cover;
mod hairline;
mod stencil;
mod tessellate;

// What stays on the device from frame to frame.
mod heap;
mod mesh;

// wgpu, in this crate's terms.
mod device;

// What goes in and what comes out.
mod error;
#[doc(hidden)]
pub mod lowered;

pub use device::queue::Counters;
pub use error::{Error, MAX_LAYER_BYTES, MAX_TRIANGLES};
pub use gpu::Gpu;
pub use present::Composite;
#[doc(hidden)]
pub use surface::Surface;
pub use wgpu;
