//! Turns wgpu's errors, which would otherwise panic, into values.

use crate::error::{Error, Result};
use wgpu::{BufferUsages, ErrorFilter};

/// Catches every kind of error. The innermost scope comes first, since that is the order in which scopes must end,
/// even when unwinding.
fn push_error_scopes(device: &wgpu::Device) -> [wgpu::ErrorScopeGuard; 3] {
    let filters = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory];
    let mut scopes = filters.map(|filter| device.push_error_scope(filter));
    scopes.reverse();
    scopes
}

/// A lost device reports only to a callback, which is its owner's to set. But it can no longer map a buffer.
pub(crate) fn is_alive(device: &wgpu::Device) -> bool {
    let _scopes = push_error_scopes(device);
    let usage = BufferUsages::MAP_WRITE | BufferUsages::COPY_SRC;
    let probe = device.create_buffer(&wgpu::BufferDescriptor { label: None, size: 4, usage, mapped_at_creation: true });
    probe.get_mapped_range_mut(..).is_ok()
}

/// Runs `work`. An error that wgpu reports meanwhile takes the place of its result.
pub(crate) fn guarded<T>(device: &wgpu::Device, work: impl FnOnce() -> Result<T>) -> Result<T> {
    if !is_alive(device) {
        return Err(Error::Lost);
    }
    let scopes = push_error_scopes(device);
    let result = work();
    let errors = scopes.map(|scope| pollster::block_on(scope.pop()));
    match errors.into_iter().flatten().next() {
        // What is made on a lost device is invalid, and wgpu reports its use as the caller's mistake.
        Some(_) if !is_alive(device) => Err(Error::Lost),
        Some(error) => Err(Error::Device(error.to_string())),
        None => result,
    }
}
