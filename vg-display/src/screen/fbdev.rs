//! Linux's framebuffer device. It has one buffer, so rows are written to the screen as they are composed.

use super::interface::{Mode, Pacing, Screen};
use crate::buffer::Pool;
use crate::changes::Changes;
use crate::compose;
use crate::error::{Result, failure_of, zeroed};
use crate::picture::Picture;
use crate::pixel::{OPAQUE, Packing};
use crate::sys::{self, framebuffer};
use memmap2::MmapMut;
use nix::fcntl::OFlag;
use std::fs::File;
use std::io::Write;
use std::ops::Range;
use std::os::unix::fs::OpenOptionsExt;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// `FB_VISUAL_TRUECOLOR`.
const TRUE_COLOR: u32 = 2;

/// The packing of words as they are.
const XRGB: Packing = Packing::new(4, [(16, 8), (8, 8), (0, 8), (0, 0)]);

/// How often a picture is written whole, which wipes off what the console has written over it.
const WIPE_PERIOD: Duration = Duration::from_secs(1);

const HIDE_CURSOR: &str = "\x1b[?25l";
const SHOW_CURSOR: &str = "\x1b[?25h";

/// Writes to the console that is in front, if this process may: any if it is privileged, and otherwise its own.
fn tell_console(sequence: &str) {
    let is_on_console = std::env::var_os("TERM").is_some_and(|name| name == "linux");
    let mut paths = ["/dev/tty0"].into_iter().chain(is_on_console.then_some("/dev/tty"));
    // It must not become the process's terminal, nor hold the thread up while its output is stopped.
    let flags = (OFlag::O_NOCTTY | OFlag::O_NONBLOCK).bits();
    if let Some(mut console) = paths.find_map(|path| File::options().write(true).custom_flags(flags).open(path).ok()) {
        let _ = console.write_all(sequence.as_bytes());
    }
}

pub(super) struct Fbdev {
    mode: Mode,
    packing: Packing,
    map: MmapMut,
    /// From the first visible pixel to the last.
    visible: Range<usize>,
    stride: usize,
    /// What the console showed, while it is covered.
    console: Option<Vec<u8>>,
    last_wipe: Instant,
}

impl Fbdev {
    pub(super) fn open() -> Result<Self> {
        let path = std::env::var("FRAMEBUFFER").ok().filter(|path| !path.is_empty()).unwrap_or("/dev/fb0".into());
        let device = File::options().read(true).write(true).open(&path).map_err(failure_of(&path))?;
        let (variable, fixed) = framebuffer::describe(&device).map_err(failure_of(&path))?;
        let fields =
            variable.channels.map(|field| if field.length == 0 { (0, 0) } else { (field.offset, field.length) });
        let fits = |&(shift, width): &(u32, u32)| width <= 16 && shift <= variable.bits_per_pixel - width;
        if fixed.visual != TRUE_COLOR || !matches!(variable.bits_per_pixel, 16 | 24 | 32) || !fields.iter().all(fits) {
            return Err(failure_of(&path)("it is not true colour of 16, 24 or 32 bits"));
        }
        let packing = Packing::new(variable.bits_per_pixel as usize / 8, fields);
        let mode = Mode::new(variable.size[0], variable.size[1], 0)?;

        let stride = fixed.line_length as usize;
        let row_bytes = mode.width as usize * packing.bytes;
        let [left, top] = variable.panning.map(|pixels| pixels as usize);
        let start = top * stride + left * packing.bytes;
        let visible = start..start + (mode.height as usize - 1) * stride + row_bytes;
        if stride < row_bytes || visible.end > fixed.memory_length as usize {
            return Err(failure_of(&path)("its memory does not hold its rows"));
        }
        let map = sys::map(&device, 0, visible.end).map_err(failure_of(&path))?;
        Ok(Self { mode, packing, map, visible, stride, console: None, last_wipe: Instant::now() })
    }

    fn restore_console(&mut self) {
        if let Some(console) = self.console.take() {
            self.map[self.visible.clone()].copy_from_slice(&console);
            tell_console(SHOW_CURSOR);
        }
    }
}

impl Screen for Fbdev {
    fn mode(&self) -> Mode {
        self.mode
    }

    fn present(&mut self, picture: &Picture, changes: &Changes, _: &Arc<Pool>) -> Result<Pacing> {
        if picture.is_empty() {
            self.restore_console();
            return Ok(Pacing::Unpaced);
        }
        let screen = &mut self.map[self.visible.clone()];
        if self.console.is_none() {
            // The console goes on drawing, and its cursor would blink through the picture.
            tell_console(HIDE_CURSOR);
            self.console.insert(zeroed(screen.len())?).copy_from_slice(screen);
        }
        let is_due = self.last_wipe.elapsed() >= WIPE_PERIOD;
        if is_due {
            self.last_wipe = Instant::now();
        }
        let mut opaque = zeroed(self.mode.width as usize)?;
        for [columns, rows] in if is_due { &Changes::All } else { changes }.areas(picture.size) {
            compose::each_row(picture, rows, |y, words| {
                let words = &words[columns.clone()];
                let row = &mut screen[y * self.stride + columns.start * self.packing.bytes..]
                    [..words.len() * self.packing.bytes];
                if self.packing == XRGB {
                    return row.copy_from_slice(bytemuck::cast_slice(words));
                }
                // Some devices have a channel of alpha, and heed it.
                opaque.iter_mut().zip(words).for_each(|(opaque, word): (&mut u32, _)| *opaque = word | OPAQUE);
                self.packing.pack(&opaque[..words.len()], row);
            })?;
        }
        // The device's own wait for the blank succeeds at once on many drivers, so it cannot set the pace.
        Ok(Pacing::Unpaced)
    }
}

impl Drop for Fbdev {
    fn drop(&mut self) {
        self.restore_console();
    }
}
