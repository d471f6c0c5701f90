//! The way to the device: it counts what goes through, and bounds the memory that work in flight holds.
//!
//! # Waiting without a panic
//!
//! `Device::poll` panics if the driver reports a loss while it runs, and no check beforehand can rule that out.
//! `Queue::submit` also retires finished work and calls its callbacks, but reports a loss as a value. So the host
//! waits for a callback, and meanwhile submits nothing from time to time.

use super::texture::{corner, extent};
use crate::error::{Error, Result};
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};
use wgpu::BufferUsages;

/// The most bytes that go to the device, or come from it, in one piece.
pub(crate) const MOST_TRANSFER_BYTES: usize = 32 << 20;

/// How many submissions the host may be ahead. Each keeps its buffers alive.
const MOST_IN_FLIGHT: usize = 3;

/// What the smallest write is taken to hold in staging memory.
const LEAST_STAGED_BYTES: usize = 16 << 10;

/// A wait pauses for the time that it has taken so far over this, and so ends late by at most that share.
const PAUSE_DIVISOR: u32 = 16;

/// About the shortest sleep that an operating system grants.
const SHORTEST_PAUSE: Duration = Duration::from_micros(50);

/// Keeps a long wait from ending noticeably late.
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// Running totals of the work that a [`Gpu`](crate::Gpu) has been given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Bytes of patches uploaded.
    pub geometry_bytes: u64,
    /// Bytes of images and ready coverage uploaded.
    pub image_bytes: u64,
    /// Render pipelines created.
    pub pipelines: u64,
    /// Render passes.
    pub passes: u64,
    /// Submissions to the queue, besides the empty ones of a wait.
    pub submissions: u64,
    /// Copies from the device to the host.
    pub readbacks: u64,
    /// Draws too large for single precision, which the host cut down to polygons.
    pub host_cuts: u64,
    /// Draws with parts too thin to be sampled, whose coverage the host worked out.
    pub hairline_draws: u64,
    /// Bytes that the store of patches and images takes now. This one is not a total.
    pub resident_bytes: u64,
}

/// What a render pass draws into.
pub(crate) struct Attachments<'a> {
    pub(crate) color: &'a wgpu::TextureView,
    pub(crate) load: wgpu::LoadOp<wgpu::Color>,
    /// Takes the mean of the colour's samples, which are then discarded.
    pub(crate) resolve: Option<&'a wgpu::TextureView>,
    /// Starts as zeros, and is discarded.
    pub(crate) stencil: Option<&'a wgpu::TextureView>,
}

impl<'a> Attachments<'a> {
    /// Draws on top of what `color` holds.
    pub(crate) fn onto(color: &'a wgpu::TextureView) -> Self {
        Self { color, load: wgpu::LoadOp::Load, resolve: None, stencil: None }
    }
}

/// A device's queue, with an account of what goes through it.
pub(crate) struct Queue {
    pub(crate) device: wgpu::Device,
    pub(crate) counters: Counters,
    raw: wgpu::Queue,
    /// Each hears of the end of one submission, the oldest first.
    in_flight: VecDeque<Receiver<()>>,
    /// Roughly the bytes that wgpu holds for the next submission.
    staged: usize,
}

impl Queue {
    pub(crate) fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self {
            device: device.clone(),
            counters: Counters::default(),
            raw: queue.clone(),
            in_flight: VecDeque::new(),
            staged: 0,
        }
    }

    pub(crate) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    pub(crate) fn submit(&mut self, encoder: wgpu::CommandEncoder) -> Result {
        self.submit_raw(Some(encoder.finish()))?;
        self.in_flight.push_back(self.end_of_work());
        self.counters.submissions += 1;
        self.staged = 0;
        if self.in_flight.len() > MOST_IN_FLIGHT
            && let Some(oldest) = self.in_flight.pop_front()
        {
            self.wait_for(&oldest)?;
        }
        Ok(())
    }

    /// wgpu refuses a submission if the device is lost. It tells any other reason to the caller's guard.
    fn submit_raw(&self, commands: Option<wgpu::CommandBuffer>) -> Result {
        self.raw.submit(commands).map(drop).ok_or(Error::Lost)
    }

    /// Hears when all that has been submitted so far is done.
    fn end_of_work(&self) -> Receiver<()> {
        let (sender, receiver) = channel();
        self.raw.on_submitted_work_done(move || _ = sender.send(()));
        receiver
    }

    /// Waits for all submissions.
    pub(crate) fn wait(&self) -> Result {
        self.wait_for(&self.end_of_work())
    }

    /// Waits for what one of wgpu's callbacks sends. Another thread that uses the device may be the one to call it.
    pub(crate) fn wait_for<T>(&self, callback: &Receiver<T>) -> Result<T> {
        let start = Instant::now();
        let mut pause = Duration::ZERO;
        loop {
            match callback.recv_timeout(pause) {
                Ok(message) => return Ok(message),
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Lost),
                Err(RecvTimeoutError::Timeout) => self.submit_raw(None)?,
            }
            pause = (start.elapsed() / PAUSE_DIVISOR).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        }
    }

    /// Queues rows without padding for a rectangle of a texture.
    pub(crate) fn write(
        &mut self,
        texture: &wgpu::Texture,
        [x, y]: [u32; 2],
        [width, height]: [u32; 2],
        bytes: &[u8],
    ) -> Result {
        let stride = bytes.len() / height as usize;
        debug_assert_eq!(stride * height as usize, bytes.len());
        let bytes_per_row = Some(stride as u32);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image: None };
        let most_rows = MOST_TRANSFER_BYTES / stride;
        for (piece, y) in bytes.chunks(most_rows * stride).zip((y..).step_by(most_rows)) {
            // Only a submission lets go of staging memory.
            if self.staged >= MOST_TRANSFER_BYTES {
                self.submit(self.encoder())?;
            }
            let rows = (piece.len() / stride) as u32;
            self.raw.write_texture(corner(texture, [x, y]), piece, layout, extent([width, rows]));
            self.staged += piece.len().max(LEAST_STAGED_BYTES);
        }
        Ok(())
    }

    /// A buffer of zeros.
    pub(crate) fn buffer(&self, size: u64, usage: BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor { label: Some("vg"), size, usage, mapped_at_creation: false })
    }

    /// A vertex buffer. It is never empty, so that it can always be bound.
    pub(crate) fn instances<T: bytemuck::Pod>(&self, instances: &[T]) -> wgpu::Buffer {
        let size = (size_of_val(instances) as u64).max(wgpu::COPY_BUFFER_ALIGNMENT);
        let buffer = self.buffer(size, BufferUsages::VERTEX | BufferUsages::COPY_DST);
        self.raw.write_buffer(&buffer, 0, bytemuck::cast_slice(instances));
        buffer
    }

    pub(crate) fn begin_pass<'a>(
        &mut self,
        encoder: &'a mut wgpu::CommandEncoder,
        attachments: Attachments<'_>,
    ) -> wgpu::RenderPass<'a> {
        self.counters.passes += 1;
        let store = if attachments.resolve.is_some() { wgpu::StoreOp::Discard } else { wgpu::StoreOp::Store };
        let color = wgpu::RenderPassColorAttachment {
            view: attachments.color,
            depth_slice: None,
            resolve_target: attachments.resolve,
            ops: wgpu::Operations { load: attachments.load, store },
        };
        let stencil = attachments.stencil.map(|view| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: None,
            stencil_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0), store: wgpu::StoreOp::Discard }),
        });
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(color)],
            depth_stencil_attachment: stencil,
            ..Default::default()
        })
    }
}
