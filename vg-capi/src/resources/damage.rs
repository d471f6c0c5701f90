//! What must be copied out of a canvas.

use vg_api::{Context, ExecutorKind, PixelRect};

/// The parts of a canvas that may have changed since the last call. Without memory to list them, that is all of it.
pub(super) fn damage(canvas: &mut Context<'_>) -> impl Iterator<Item = PixelRect> + use<> {
    let (parts, hull) = match canvas.take_damage() {
        Ok(parts) if canvas.options().executor == ExecutorKind::Cpu => (parts, None),
        // Each read from a device waits for it.
        Ok(parts) => (Vec::new(), parts.into_iter().reduce(|a, b| a.union(&b))),
        Err(_) => (Vec::new(), Some(canvas.bounds())),
    };
    parts.into_iter().chain(hull)
}
