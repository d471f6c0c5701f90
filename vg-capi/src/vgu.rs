//! The constants and functions of `VG/vgu.h` (chapter 17 of the specification). They leave the context's error alone.

use crate::arguments::choose;
use crate::current::enter_current;
use crate::fault::{Fault, Result, require};
use crate::guest::enter;
use crate::matrix::from_projective;
use crate::memory;
use crate::platform::{VGenum, VGfloat, VGint};
use crate::support::{guarded, lock};
use crate::vg::constants::{VG_FALSE, VG_PATH_CAPABILITY_APPEND_TO, VGPath, VGboolean};
use vg_api::geom::{ArcClosure, PathData, kurbo::Size};
use vg_api::{Point, Projective};

pub const VGU_VERSION_1_0: VGint = 1;
pub const VGU_VERSION_1_0_1: VGint = 1;
pub const VGU_VERSION_1_1: VGint = 2;

pub type VGUErrorCode = VGenum;
pub const VGU_NO_ERROR: VGUErrorCode = 0;
pub const VGU_BAD_HANDLE_ERROR: VGUErrorCode = 0xF000;
pub const VGU_ILLEGAL_ARGUMENT_ERROR: VGUErrorCode = 0xF001;
pub const VGU_OUT_OF_MEMORY_ERROR: VGUErrorCode = 0xF002;
pub const VGU_PATH_CAPABILITY_ERROR: VGUErrorCode = 0xF003;
pub const VGU_BAD_WARP_ERROR: VGUErrorCode = 0xF004;

pub type VGUArcType = VGenum;
pub const VGU_ARC_OPEN: VGUArcType = 0xF100;
pub const VGU_ARC_CHORD: VGUArcType = 0xF101;
pub const VGU_ARC_PIE: VGUArcType = 0xF102;

/// The body of a function that adds a shape to a path.
fn append(path: VGPath, shape: impl FnOnce(&mut PathData) -> Result) -> VGUErrorCode {
    let outcome = enter_current(|current| {
        let edit = || {
            let mut objects = lock(&current.context.group);
            let data = objects.paths.get_mut(path)?.edit(VG_PATH_CAPABILITY_APPEND_TO)?;
            shape(data)
        };
        guarded(edit).unwrap_or(Err(Fault::OutOfMemory))
    });
    match outcome {
        Some(Ok(())) => VGU_NO_ERROR,
        // Without a context no handle is valid.
        None | Some(Err(Fault::BadHandle)) => VGU_BAD_HANDLE_ERROR,
        Some(Err(Fault::PathCapability)) => VGU_PATH_CAPABILITY_ERROR,
        Some(Err(Fault::OutOfMemory)) => VGU_OUT_OF_MEMORY_ERROR,
        Some(Err(_)) => VGU_ILLEGAL_ARGUMENT_ERROR,
    }
}

fn point(x: VGfloat, y: VGfloat) -> Point {
    Point::new(x.into(), y.into())
}

fn size(width: VGfloat, height: VGfloat) -> Size {
    Size::new(width.into(), height.into())
}

#[unsafe(no_mangle)]
pub extern "C" fn vguLine(path: VGPath, x0: VGfloat, y0: VGfloat, x1: VGfloat, y1: VGfloat) -> VGUErrorCode {
    append(path, |data| Ok(data.append_polygon(&[[x0, y0], [x1, y1]], false)?))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vguPolygon(
    path: VGPath,
    points: *const VGfloat,
    count: VGint,
    closed: VGboolean,
) -> VGUErrorCode {
    append(path, |data| {
        require(count > 0)?;
        let points = unsafe { memory::slice(points.cast(), count as usize)? };
        Ok(data.append_polygon(points, closed != VG_FALSE)?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vguRect(path: VGPath, x: VGfloat, y: VGfloat, width: VGfloat, height: VGfloat) -> VGUErrorCode {
    append(path, |data| Ok(data.append_rect(point(x, y), size(width, height))?))
}

#[unsafe(no_mangle)]
pub extern "C" fn vguRoundRect(
    path: VGPath,
    x: VGfloat,
    y: VGfloat,
    width: VGfloat,
    height: VGfloat,
    arcWidth: VGfloat,
    arcHeight: VGfloat,
) -> VGUErrorCode {
    append(path, |data| Ok(data.append_round_rect(point(x, y), size(width, height), size(arcWidth, arcHeight))?))
}

#[unsafe(no_mangle)]
pub extern "C" fn vguEllipse(path: VGPath, cx: VGfloat, cy: VGfloat, width: VGfloat, height: VGfloat) -> VGUErrorCode {
    append(path, |data| Ok(data.append_ellipse(point(cx, cy), size(width, height))?))
}

#[unsafe(no_mangle)]
pub extern "C" fn vguArc(
    path: VGPath,
    x: VGfloat,
    y: VGfloat,
    width: VGfloat,
    height: VGfloat,
    startAngle: VGfloat,
    angleExtent: VGfloat,
    arcType: VGUArcType,
) -> VGUErrorCode {
    append(path, |data| {
        let closure = choose(arcType, VGU_ARC_OPEN, &[ArcClosure::Open, ArcClosure::Chord, ArcClosure::Pie])?;
        Ok(data.append_arc(point(x, y), size(width, height), startAngle.into(), angleExtent.into(), closure)?)
    })
}

/// In the order in which VGU takes the corners of a quadrilateral, which is not around it.
const UNIT_SQUARE: [VGfloat; 8] = [0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0];

fn corners(quad: [VGfloat; 8]) -> [Point; 4] {
    std::array::from_fn(|corner| point(quad[2 * corner], quad[2 * corner + 1]))
}

/// Writes the projective matrix that takes each corner of `from` to that of `to` (section 17.2).
///
/// # Safety
/// `matrix` is as for [`memory::write`], with nine elements.
unsafe fn warp(from: [VGfloat; 8], to: [VGfloat; 8], matrix: *mut VGfloat) -> VGUErrorCode {
    if memory::usable(matrix).is_err() {
        return VGU_ILLEGAL_ARGUMENT_ERROR;
    }
    let solve = || {
        let entries = from_projective(&Projective::<(), ()>::quad_to_quad(corners(from), corners(to))?);
        entries.iter().all(|entry| entry.is_finite()).then_some(entries)
    };
    let Some(entries) = enter(solve).flatten() else { return VGU_BAD_WARP_ERROR };
    match unsafe { memory::write(matrix, entries) } {
        Ok(()) => VGU_NO_ERROR,
        Err(_) => VGU_ILLEGAL_ARGUMENT_ERROR,
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vguComputeWarpQuadToSquare(
    sx0: VGfloat,
    sy0: VGfloat,
    sx1: VGfloat,
    sy1: VGfloat,
    sx2: VGfloat,
    sy2: VGfloat,
    sx3: VGfloat,
    sy3: VGfloat,
    matrix: *mut VGfloat,
) -> VGUErrorCode {
    unsafe { warp([sx0, sy0, sx1, sy1, sx2, sy2, sx3, sy3], UNIT_SQUARE, matrix) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vguComputeWarpSquareToQuad(
    dx0: VGfloat,
    dy0: VGfloat,
    dx1: VGfloat,
    dy1: VGfloat,
    dx2: VGfloat,
    dy2: VGfloat,
    dx3: VGfloat,
    dy3: VGfloat,
    matrix: *mut VGfloat,
) -> VGUErrorCode {
    unsafe { warp(UNIT_SQUARE, [dx0, dy0, dx1, dy1, dx2, dy2, dx3, dy3], matrix) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vguComputeWarpQuadToQuad(
    dx0: VGfloat,
    dy0: VGfloat,
    dx1: VGfloat,
    dy1: VGfloat,
    dx2: VGfloat,
    dy2: VGfloat,
    dx3: VGfloat,
    dy3: VGfloat,
    sx0: VGfloat,
    sy0: VGfloat,
    sx1: VGfloat,
    sy1: VGfloat,
    sx2: VGfloat,
    sy2: VGfloat,
    sx3: VGfloat,
    sy3: VGfloat,
    matrix: *mut VGfloat,
) -> VGUErrorCode {
    unsafe { warp([sx0, sy0, sx1, sy1, sx2, sy2, sx3, sy3], [dx0, dy0, dx1, dy1, dx2, dy2, dx3, dy3], matrix) }
}
