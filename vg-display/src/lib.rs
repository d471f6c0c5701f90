//! Layers of pixels on a screen: KMS, fbdev, Wayland, X11 or none.
//!
//! A [`Display`] shows a [`Scene`], which is a stack of [`Layer`]s. Each holds a [`Frame`] that was drawn for it, or a
//! [`Bitmap`] that lasts. Positions on a screen, in a frame and in a bitmap count from the top left.
//!
//! ```
//! use vg_display::image::{Color, Encoding};
//! use vg_display::{Alpha, Display, Layer, Rect, Scene, ScreenKind};
//!
//! // `Display::from_env` finds a real screen.
//! let display = Display::open(ScreenKind::Headless { width: 64, height: 48 })?;
//! let mut frame = display.frame(8, 8, Alpha::Opaque)?;
//! frame.pixels_for(Encoding::SRGB).fill(Color::rgb8(255, 128, 0));
//!
//! let mut scene = Scene::default();
//! scene.layers.push(Layer::new(frame, Rect::new(10, 10, 32, 16)));
//! let ticket = display.show(scene)?;
//! display.wait_until_shown(ticket)?;
//! # Ok::<(), vg_display::Error>(())
//! ```
//!
//! To draw in a window that a program has made itself, use [`X11Window`].
//!
//! # From a scene to the screen
//!
//! | Step | Where |
//! |---|---|
//! | The scene replaces any that is still waiting | `display`, `mailbox` |
//! | A thread takes it, makes frames of its bitmaps and drops what cannot be seen | `presenter`, `picture` |
//! | The screen shows each frame as it is if it can, and otherwise has them composed | `screen`, `compose` |
//! | The thread waits for the vertical blank, and wakes whoever waits for that | `presenter`, `callbacks` |

#![cfg(unix)]

mod ages;
mod bitmap;
mod buffer;
mod callbacks;
mod changes;
mod clock;
mod compose;
mod display;
mod error;
mod frame;
mod geometry;
mod mailbox;
mod picture;
mod pixel;
mod presenter;
mod scene;
mod screen;
mod series;
mod sys;
mod threads;
mod x11_window;

pub use bitmap::{Bitmap, BitmapFormat};
pub use clock::Clock;
pub use display::Display;
pub use error::Error;
pub use frame::Frame;
pub use geometry::{Crop, Orientation, Rect, Rotation};
pub use mailbox::Ticket;
pub use pixel::Alpha;
pub use scene::{Content, Layer, Scene};
pub use screen::{Mode, ScreenKind};
pub use series::Series;
pub use x11_window::X11Window;
pub use {vg_image as image, x11rb};
