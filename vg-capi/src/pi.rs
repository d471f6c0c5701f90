//! The calls of the Raspberry Pi's old libraries that OpenVG programs use to get a screen.
//!
//! Their headers are in `pi/include`, and `docs/raspberry-pi.md` says what each does here.

mod arguments;
mod board;
mod call;
mod displays;
mod resources;
mod tvservice;
mod updates;
