//! Updates, and the changes to elements that they gather.

use super::arguments::{VcAlpha, VcRect, optional, orientation, write};
use super::call::{Callback, NO_HANDLE, bind, call, status_call, tidying_call, tidying_status_call};
use crate::guest::cancellation_point;
use crate::resources::host::{Edit, Handle, Host, Refusal, Result, host};
use std::ffi::{c_int, c_void};
use std::sync::Arc;
use vg_display::{Bitmap, Display, Ticket};

// `ELEMENT_CHANGE_*`. The two rectangles have flags too, but apply whenever they are given.
const CHANGE_LAYER: u32 = 1 << 0;
const CHANGE_OPACITY: u32 = 1 << 1;
const CHANGE_MASK: u32 = 1 << 4;
const CHANGE_TRANSFORM: u32 = 1 << 5;

/// `DISPMANX_FLAGS_CLAMP_NONE`, for the mode that is the first field of `DISPMANX_CLAMP_T`.
const NO_CLAMP: u32 = 0;

#[unsafe(no_mangle)]
unsafe extern "C" fn vc_dispmanx_rect_set(rect: *mut VcRect, x: u32, y: u32, width: u32, height: u32) -> c_int {
    let [x, y, width, height] = [x, y, width, height].map(u32::cast_signed);
    tidying_status_call(|| unsafe { write(rect, VcRect { x, y, width, height }) })
}

/// Updates take effect in the order of their submission, whatever their priority.
#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_update_start(_priority: i32) -> Handle {
    tidying_call(NO_HANDLE, Handle::MAX, || host().start_update())
}

fn submit(update: Handle) -> Result<(Arc<Display>, Ticket)> {
    let mut host = host();
    let ticket = host.submit(update)?;
    Ok((host.screen()?, ticket))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn vc_dispmanx_update_submit(
    update: Handle,
    callback: Option<Callback>,
    argument: *mut c_void,
) -> c_int {
    tidying_status_call(|| {
        let (screen, ticket) = submit(update)?;
        if let Some(callback) = callback {
            screen.when_shown(ticket, unsafe { bind(callback, update, argument) })?;
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_update_submit_sync(update: Handle) -> c_int {
    // SAFETY: this is the start of an entry point.
    unsafe { cancellation_point() };
    tidying_status_call(|| {
        match submit(update) {
            Ok((screen, ticket)) => Ok(screen.wait_until_shown(ticket)?),
            // A forked child runs its parent's exit handlers, which remove the last elements and assert that it worked.
            Err(Refusal::Display(vg_display::Error::Forked)) if !host().has_elements() => Ok(()),
            Err(refusal) => Err(refusal),
        }
    })
}

#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_display_set_background(
    update: Handle,
    display: Handle,
    red: u8,
    green: u8,
    blue: u8,
) -> c_int {
    tidying_status_call(|| {
        let mut host = host();
        host.screen_of(display)?;
        host.update(update)?.background = Some([red, green, blue]);
        Ok(())
    })
}

fn source(host: &mut Host, resource: Handle) -> Result<Option<Bitmap>> {
    if resource == NO_HANDLE { Ok(None) } else { Ok(Some(host.resource(resource)?.bitmap.clone())) }
}

/// Programs leave the field uninitialised, so only a handle that names a resource is taken to ask for a mask.
fn refuse_mask(host: &Host, mask: Handle) -> Result {
    if host.resources.contains_key(&mask) { Err(Refusal::Argument("an element cannot have a mask")) } else { Ok(()) }
}

/// The edits for those of the two rectangles that are not null.
///
/// # Safety
/// Each must be null or valid for reading.
unsafe fn placement(destination: *const VcRect, source: *const VcRect) -> Result<impl Iterator<Item = Edit>> {
    let destination = unsafe { optional(destination) }.map(VcRect::destination).transpose()?;
    let crop = unsafe { optional(source) }.map(VcRect::crop);
    Ok(destination.map(Edit::Destination).into_iter().chain(crop.map(Edit::Crop)))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn vc_dispmanx_element_add(
    update: Handle,
    display: Handle,
    layer: i32,
    destination_rect: *const VcRect,
    resource: Handle,
    source_rect: *const VcRect,
    _protection: u32,
    alpha: *const VcAlpha,
    clamp: *const u32,
    transform: u32,
) -> Handle {
    call(NO_HANDLE, || {
        let mut host = host();
        host.screen_of(display)?;
        let alpha = unsafe { optional(alpha) }.unwrap_or_default();
        refuse_mask(&host, alpha.mask)?;
        if unsafe { optional(clamp) }.is_some_and(|mode| mode != NO_CLAMP) {
            return Err(Refusal::Argument("an element cannot have a colour key"));
        }
        // Without a source there is no edit of it, which would undo a swap that came before the submission.
        let content = source(&mut host, resource)?.map(|bitmap| Edit::Source(Some(bitmap)));
        let attributes =
            [Edit::Layer(layer), Edit::Opacity(alpha.opacity()), Edit::Orientation(orientation(transform))];
        let edits = unsafe { placement(destination_rect, source_rect)? }.chain(attributes).chain(content);
        host.add(update, alpha.blending(), edits)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn vc_dispmanx_element_change_attributes(
    update: Handle,
    element: Handle,
    changes: u32,
    layer: i32,
    opacity: u8,
    destination_rect: *const VcRect,
    source_rect: *const VcRect,
    mask: Handle,
    transform: u32,
) -> c_int {
    tidying_status_call(|| {
        let mut host = host();
        if changes & CHANGE_MASK != 0 {
            refuse_mask(&host, mask)?;
        }
        let flagged = [
            (CHANGE_LAYER, Edit::Layer(layer)),
            (CHANGE_OPACITY, Edit::Opacity(opacity)),
            (CHANGE_TRANSFORM, Edit::Orientation(orientation(transform))),
        ];
        let attributes = flagged.into_iter().filter(|(flag, _)| changes & flag != 0).map(|(_, edit)| edit);
        host.edit(update, element, unsafe { placement(destination_rect, source_rect)? }.chain(attributes))
    })
}

#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_element_change_source(update: Handle, element: Handle, resource: Handle) -> c_int {
    tidying_status_call(|| {
        let mut host = host();
        let bitmap = source(&mut host, resource)?;
        host.edit(update, element, [Edit::Source(bitmap)])
    })
}

#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_element_change_layer(update: Handle, element: Handle, layer: i32) -> c_int {
    status_call(|| host().edit(update, element, [Edit::Layer(layer)]))
}

/// Writing to a resource has shown the change already.
#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_element_modified(update: Handle, element: Handle, _rect: *const VcRect) -> c_int {
    status_call(|| host().edit(update, element, []))
}

#[unsafe(no_mangle)]
extern "C" fn vc_dispmanx_element_remove(update: Handle, element: Handle) -> c_int {
    tidying_status_call(|| host().edit(update, element, [Edit::Remove]))
}
