//! A DRM device, its objects' properties, and its buffers.

use crate::buffer::Buffer;
use crate::sys;
use drm::buffer::{Buffer as _, DrmFourcc};
use drm::control::dumbbuffer::DumbBuffer;
use drm::control::{Device, RawResourceHandle, ResourceHandle, atomic::AtomicModeReq, framebuffer, property};
use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::{Arc, OnceLock};

pub(super) struct Card(pub(super) File);

impl AsFd for Card {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for Card {}
impl Device for Card {}

/// A connector, CRTC or plane, with its properties as they were found.
pub(super) struct Object {
    pub(super) id: RawResourceHandle,
    properties: BTreeMap<String, (property::Handle, u64)>,
}

impl Object {
    pub(super) fn read(card: &Card, handle: impl ResourceHandle) -> io::Result<Self> {
        let mut properties = BTreeMap::new();
        for (&property, &value) in card.get_properties(handle)?.iter() {
            let name = card.get_property(property)?.name().to_string_lossy().into_owned();
            properties.insert(name, (property, value));
        }
        Ok(Self { id: handle.into(), properties })
    }

    /// The value that a property had.
    pub(super) fn found(&self, name: &str) -> Option<u64> {
        self.properties.get(name).map(|&(_, value)| value)
    }

    /// `None` if there is no such property.
    pub(super) fn set(&self, request: &mut AtomicModeReq, name: &str, value: u64) -> Option<()> {
        request.add_raw_property(self.id, self.properties.get(name)?.0, value);
        Some(())
    }
}

/// The token of a buffer that the device can scan out.
pub(super) struct Dumb {
    card: Arc<Card>,
    buffer: DumbBuffer,
    /// The same memory without alpha and with it. Not every device takes both.
    framebuffers: [OnceLock<Option<framebuffer::Handle>>; 2],
}

impl Dumb {
    pub(super) fn allocate(card: &Arc<Card>, size: (u32, u32)) -> Option<Buffer> {
        let buffer = card.create_dumb_buffer(size, DrmFourcc::Xrgb8888, 32).ok()?;
        let dumb = Self { card: card.clone(), buffer, framebuffers: Default::default() };
        let pitch = buffer.pitch() as usize;
        let place = drm_ffi::mode::dumbbuffer::map(card.as_fd(), buffer.handle().into(), 0, 0).ok()?;
        let map = sys::map(&card.0, place.offset, pitch * size.1 as usize).ok()?;
        Some(Buffer::mapped(size, pitch / 4, map, Arc::new(dumb)))
    }

    /// The number by which a plane is given `buffer`, if the device can show it.
    pub(super) fn framebuffer(buffer: &Buffer, has_alpha: bool) -> Option<u64> {
        let dumb: &Self = buffer.token()?.downcast_ref()?;
        let depth = if has_alpha { 32 } else { 24 };
        let add = || dumb.card.add_framebuffer(&dumb.buffer, depth, 32).ok();
        dumb.framebuffers[usize::from(has_alpha)].get_or_init(add).map(|handle| u32::from(handle).into())
    }
}

impl Drop for Dumb {
    fn drop(&mut self) {
        // Closing the device frees whatever this cannot.
        for framebuffer in self.framebuffers.iter().filter_map(|slot| *slot.get()?) {
            let _ = self.card.destroy_framebuffer(framebuffer);
        }
        let _ = self.card.destroy_dumb_buffer(self.buffer);
    }
}
