//! Memory for pixels: on the heap, or where a screen can show it without a copy.

use crate::ages::Stamp;
use crate::error::{Result, check_sides, zeroed};
use crate::sys;
use crate::threads::lock;
use memmap2::MmapMut;
use std::any::Any;
use std::fs::File;
use std::sync::{Arc, Mutex, Weak};

/// What a screen knows a buffer by. A screen that keeps something for each buffer holds this weakly.
pub(crate) type Token = Arc<dyn Any + Send + Sync>;

enum Memory {
    Heap(Vec<u32>),
    Mapped(MmapMut, Token),
}

/// Rows of words, from the top.
pub(crate) struct Buffer {
    pub(crate) size: (u32, u32),
    /// In words.
    pub(crate) stride: usize,
    /// Set if it holds a frame of a series.
    pub(crate) content: Option<Stamp>,
    memory: Memory,
}

impl Buffer {
    pub(crate) fn on_heap(size @ (width, height): (u32, u32)) -> Result<Self> {
        let stride = width as usize;
        Ok(Self { size, stride, content: None, memory: Memory::Heap(zeroed(stride * height as usize)?) })
    }

    pub(crate) fn mapped(size: (u32, u32), stride: usize, map: MmapMut, token: Token) -> Self {
        debug_assert!(map.len() >= 4 * stride * size.1 as usize);
        Self { size, stride, content: None, memory: Memory::Mapped(map, token) }
    }

    /// A buffer that can be sent to a display server. Its token is its [`File`].
    pub(crate) fn shared(size @ (width, height): (u32, u32)) -> Option<Self> {
        let length = 4 * width as usize * height as usize;
        let file = anonymous_file(length).ok()?;
        let map = sys::map(&file, 0, length).ok()?;
        Some(Self::mapped(size, width as usize, map, Arc::new(file)))
    }

    pub(crate) fn token(&self) -> Option<&Token> {
        match &self.memory {
            Memory::Heap(_) => None,
            Memory::Mapped(_, token) => Some(token),
        }
    }

    pub(crate) fn words(&self) -> &[u32] {
        match &self.memory {
            Memory::Heap(words) => words,
            Memory::Mapped(map, _) => bytemuck::cast_slice(map),
        }
    }

    pub(crate) fn words_mut(&mut self) -> &mut [u32] {
        match &mut self.memory {
            Memory::Heap(words) => words,
            Memory::Mapped(map, _) => bytemuck::cast_slice_mut(map),
        }
    }

    pub(crate) fn row(&self, y: usize) -> &[u32] {
        &self.words()[y * self.stride..][..self.size.0 as usize]
    }

    pub(crate) fn row_mut(&mut self, y: usize) -> &mut [u32] {
        let start = y * self.stride;
        let width = self.size.0 as usize;
        &mut self.words_mut()[start..][..width]
    }
}

#[cfg(target_os = "linux")]
fn anonymous_file(length: usize) -> std::io::Result<File> {
    use nix::fcntl::{FcntlArg, SealFlag, fcntl, posix_fallocate};
    use nix::sys::memfd::{MFdFlags, memfd_create};
    let file = File::from(memfd_create(c"vg", MFdFlags::MFD_CLOEXEC | MFdFlags::MFD_ALLOW_SEALING)?);
    // Pages that were only promised could be missing when first touched, which would raise SIGBUS.
    posix_fallocate(&file, 0, length as _)?;
    fcntl(&file, FcntlArg::F_ADD_SEALS(SealFlag::F_SEAL_SHRINK))?;
    Ok(file)
}

#[cfg(not(target_os = "linux"))]
fn anonymous_file(_: usize) -> std::io::Result<File> {
    Err(std::io::ErrorKind::Unsupported.into())
}

/// What a screen keeps for each buffer that it has been given, for as long as the buffer lives.
pub(crate) struct Attachments<T>(Vec<(Weak<dyn Any + Send + Sync>, T)>);

impl<T> Default for Attachments<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Attachments<T> {
    pub(crate) fn get_or_attach(&mut self, token: &Token, attach: impl FnOnce() -> Result<T>) -> Result<&T> {
        let key = Arc::downgrade(token);
        let known = self.0.iter().position(|(own, _)| own.ptr_eq(&key));
        let index = known.unwrap_or(self.0.len());
        if known.is_none() {
            self.0.push((key, attach()?));
        }
        Ok(&self.0[index].1)
    }

    /// Takes out what belonged to buffers that are gone.
    pub(crate) fn take_orphans(&mut self) -> impl Iterator<Item = T> {
        self.0.extract_if(.., |(token, _)| token.strong_count() == 0).map(|(_, attachment)| attachment)
    }

    pub(crate) fn take_all(&mut self) -> impl Iterator<Item = T> {
        self.0.drain(..).map(|(_, attachment)| attachment)
    }
}

/// Makes a buffer of a size that a screen can show as it is. `None` leaves it to the heap.
pub(crate) type Allocator = Box<dyn Fn((u32, u32)) -> Option<Buffer> + Send + Sync>;

/// Each window gives one buffer back for each that it takes, so a few serve many windows.
const MOST_SPARES: usize = 6;

/// Buffers that are used again, since mapping and first touching one costs more than filling it.
pub(crate) struct Pool {
    allocator: Allocator,
    /// The oldest first.
    spares: Mutex<Vec<Buffer>>,
    process: u32,
}

impl Pool {
    pub(crate) fn new(allocator: Allocator) -> Arc<Self> {
        Arc::new(Self { allocator, spares: Mutex::default(), process: std::process::id() })
    }

    /// A buffer with any contents, but if possible with those of a frame of `series`.
    pub(crate) fn take(&self, size: (u32, u32), series: Option<u64>) -> Result<Buffer> {
        check_sides(size.0, size.1)?;
        let spare = {
            let mut spares = lock(&self.spares);
            let fits = |spare: &Buffer| spare.size == size;
            let own = spares.iter().rposition(|spare| fits(spare) && spare.content.map(|stamp| stamp.series) == series);
            own.or_else(|| spares.iter().position(fits)).map(|index| spares.remove(index))
        };
        match spare {
            Some(spare) if spare.token().is_some() => Ok(spare),
            // It may be on the heap only because the screen once had no memory.
            spare => (self.allocator)(size).or(spare).map_or_else(|| Buffer::on_heap(size), Ok),
        }
    }

    pub(crate) fn give_back(&self, buffer: Buffer) {
        if self.process != std::process::id() {
            // Freeing a device's buffer in a forked child would take it from the parent.
            return std::mem::forget(buffer);
        }
        let mut spares = lock(&self.spares);
        if spares.len() == MOST_SPARES {
            spares.remove(0);
        }
        spares.push(buffer);
    }
}
