//! What all surfaces on one device share.

use crate::cover::{CoverStep, Ramps, RecordWriter};
use crate::device::arena::Arena;
use crate::device::queue::Queue;
use crate::hairline::HostRasterizer;
use crate::heap::Heap;
use crate::present::Presenter;
use crate::stencil::StencilStep;

pub(crate) struct Engine {
    pub(crate) queue: Queue,
    pub(crate) heap: Heap,
    /// The paints, images and filters of one batch.
    pub(super) records: Arena,
    pub(super) stencil: StencilStep,
    pub(super) host: HostRasterizer,
    pub(super) cover: CoverStep,
    pub(crate) presenter: Presenter,
}

impl Engine {
    pub(crate) fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self {
            queue: Queue::new(device, queue),
            heap: Heap::new(device),
            records: Arena::new(device),
            stencil: StencilStep::new(device),
            host: HostRasterizer::default(),
            cover: CoverStep::new(device),
            presenter: Presenter::new(device),
        }
    }

    /// Drops whatever may hold a resource that the device failed to make.
    pub(crate) fn recover(&mut self) {
        self.heap = Heap::new(&self.queue.device);
        self.records = Arena::new(&self.queue.device);
        self.stencil.drop_atlases();
    }

    pub(super) fn record_writer<'a>(&'a mut self, ramps: &'a mut Ramps) -> RecordWriter<'a> {
        let image_bytes = &mut self.queue.counters.image_bytes;
        RecordWriter { records: &mut self.records, ramps, heap: &mut self.heap, image_bytes }
    }
}
