//! Paths (chapter 8 of the specification).

use super::constants::*;
use crate::arguments::{PaintModes, choose};
use crate::current::{Call, with_objects};
use crate::fault::{Fault, Result, drawn, require};
use crate::memory;
use crate::objects::{Objects, path::PathObject};
use crate::platform::{VGbitfield, VGfloat, VGint, VGubyte};
use crate::settings::{FILL, STROKE};
use std::{ffi::c_void, ops::Range};
use vg_api::geom::{Command, Datatype, MAX_SEGMENTS, PathDataError};
use vg_api::{Context, Paint, Transform};

/// In the order of `VGPathDatatype`.
const DATATYPES: [Datatype; 4] = [Datatype::I8, Datatype::I16, Datatype::I32, Datatype::F32];

/// The room that a context's scratch for commands shrinks to, so that one huge path does not hold memory for good.
const KEPT_COMMANDS: usize = 1 << 16;

/// The x, y, width and height that an empty path has for bounds (section 8.6.12).
const NO_BOUNDS: [f64; 4] = [0.0, 0.0, -1.0, -1.0];

/// What `vgPathLength` returns on an error (section 8.6.10).
const NO_LENGTH: VGfloat = -1.0;

fn segments(start: VGint, count: VGint) -> Result<Range<usize>> {
    require(start >= 0 && count > 0)?;
    Ok(start as usize..start as usize + count as usize)
}

/// Replaces `commands` with the `count` that `codes` stand for, and returns how many coordinates they take.
///
/// # Safety
/// As for [`memory::slice`].
#[inline(always)]
unsafe fn decode_commands(codes: *const VGubyte, count: usize, commands: &mut Vec<Command>) -> Result<usize> {
    memory::usable(codes)?;
    commands.clear();
    commands.shrink_to(KEPT_COMMANDS);
    if count > MAX_SEGMENTS || commands.try_reserve(count).is_err() {
        return Err(Fault::OutOfMemory);
    }
    let mut coordinate_count = 0;
    for &code in unsafe { memory::slice(codes, count)? } {
        let command = Command::from_code(code).ok_or(Fault::IllegalArgument)?;
        coordinate_count += command.coordinate_count();
        commands.push(command);
    }
    Ok(coordinate_count)
}

/// Evaluates `$use` with `$raw` as `$count` coordinates of the path's datatype. An unusable pointer returns its error
/// from the enclosing function.
macro_rules! with_coordinates {
    ($data:expr, $pointer:expr, $count:expr, |$raw:ident| $use:expr) => {
        match $data.datatype() {
            Datatype::I8 => {
                let $raw = unsafe { memory::slice($pointer.cast::<i8>(), $count)? };
                $use
            }
            Datatype::I16 => {
                let $raw = unsafe { memory::slice($pointer.cast::<i16>(), $count)? };
                $use
            }
            Datatype::I32 => {
                let $raw = unsafe { memory::slice($pointer.cast::<i32>(), $count)? };
                $use
            }
            Datatype::F32 => {
                let $raw = unsafe { memory::slice($pointer.cast::<f32>(), $count)? };
                $use
            }
        }
    };
}

#[unsafe(no_mangle)]
pub extern "C" fn vgCreatePath(
    pathFormat: VGint,
    datatype: VGPathDatatype,
    scale: VGfloat,
    bias: VGfloat,
    _segmentCapacityHint: VGint,
    _coordCapacityHint: VGint,
    capabilities: VGbitfield,
) -> VGPath {
    with_objects(VG_INVALID_HANDLE, |call| {
        if pathFormat != VG_PATH_FORMAT_STANDARD {
            return Err(Fault::UnsupportedPathFormat);
        }
        require(scale != 0.0)?;
        let datatype = choose(datatype, VG_PATH_DATATYPE_S_8, &DATATYPES)?;
        let path = PathObject::new(datatype, scale, bias, capabilities, &mut call.objects.spare_paths)?;
        call.objects.create(|objects| &mut objects.paths, path)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgClearPath(path: VGPath, capabilities: VGbitfield) {
    with_objects((), |Call { objects, .. }| {
        objects.paths.get_mut(path)?.clear(capabilities);
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDestroyPath(path: VGPath) {
    with_objects((), |Call { objects, .. }| {
        if let Some(path) = objects.paths.destroy(path)? {
            objects.spare_paths.recycle(path);
        }
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgRemovePathCapabilities(path: VGPath, capabilities: VGbitfield) {
    with_objects((), |Call { objects, .. }| {
        objects.paths.get_mut(path)?.capabilities &= !capabilities;
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetPathCapabilities(path: VGPath) -> VGbitfield {
    with_objects(0, |call| Ok(call.objects.paths.get_mut(path)?.capabilities))
}

#[unsafe(no_mangle)]
pub extern "C" fn vgAppendPath(dstPath: VGPath, srcPath: VGPath) {
    with_objects((), |Call { objects, .. }| {
        let to = VG_PATH_CAPABILITY_APPEND_TO;
        let from = VG_PATH_CAPABILITY_APPEND_FROM;
        objects.paths.append_from(dstPath, to, [srcPath], from, |data, [source]| {
            Ok(data.append(source.commands(), source.coordinates())?)
        })
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgAppendPathData(
    dstPath: VGPath,
    numSegments: VGint,
    pathSegments: *const VGubyte,
    pathData: *const c_void,
) {
    with_objects((), |Call { objects, commands, .. }| {
        let data = objects.paths.get_mut(dstPath)?.edit(VG_PATH_CAPABILITY_APPEND_TO)?;
        let count = segments(0, numSegments)?.end;
        let coordinate_count = unsafe { decode_commands(pathSegments, count, commands)? };
        with_coordinates!(data, pathData, coordinate_count, |raw| data.append_raw(commands, raw))?;
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgModifyPathCoords(
    dstPath: VGPath,
    startIndex: VGint,
    numSegments: VGint,
    pathData: *const c_void,
) {
    with_objects((), |call| {
        let data = call.objects.paths.get_mut(dstPath)?.edit(VG_PATH_CAPABILITY_MODIFY)?;
        let range = segments(startIndex, numSegments)?;
        let count = data.coordinate_range(range.clone())?.len();
        with_coordinates!(data, pathData, count, |raw| data.modify(range, raw))?;
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgTransformPath(dstPath: VGPath, srcPath: VGPath) {
    with_objects((), |Call { objects, settings, .. }| {
        let transform: Transform = settings.transform(VG_MATRIX_PATH_USER_TO_SURFACE);
        let to = VG_PATH_CAPABILITY_TRANSFORM_TO;
        let from = VG_PATH_CAPABILITY_TRANSFORM_FROM;
        objects.paths.append_from(dstPath, to, [srcPath], from, |data, [source]| {
            Ok(data.append_transformed(source, &transform)?)
        })
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgInterpolatePath(dstPath: VGPath, startPath: VGPath, endPath: VGPath, amount: VGfloat) -> VGboolean {
    with_objects(VG_FALSE, |Call { objects, .. }| {
        let to = VG_PATH_CAPABILITY_INTERPOLATE_TO;
        let from = VG_PATH_CAPABILITY_INTERPOLATE_FROM;
        objects.paths.append_from(dstPath, to, [startPath, endPath], from, |data, [start, end]| {
            match data.append_interpolated(start, end, amount.into()) {
                Ok(()) => Ok(VG_TRUE),
                // Paths whose segments do not match are no error (section 8.6.9).
                Err(PathDataError::Incompatible) => Ok(VG_FALSE),
                Err(error) => Err(error.into()),
            }
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgPathLength(path: VGPath, startSegment: VGint, numSegments: VGint) -> VGfloat {
    with_objects(NO_LENGTH, |call| {
        let path = call.objects.paths.get_mut(path)?;
        path.allow(VG_PATH_CAPABILITY_PATH_LENGTH)?;
        Ok(path.measure(segments(startSegment, numSegments)?)?.length() as VGfloat)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgPointAlongPath(
    path: VGPath,
    startSegment: VGint,
    numSegments: VGint,
    distance: VGfloat,
    x: *mut VGfloat,
    y: *mut VGfloat,
    tangentX: *mut VGfloat,
    tangentY: *mut VGfloat,
) {
    with_objects((), |Call { objects, .. }| {
        // A pair with a null pointer is not computed, and needs no capability (section 8.6.11).
        let wants_point = !x.is_null() && !y.is_null();
        let wants_tangent = !tangentX.is_null() && !tangentY.is_null();
        let mut needed = 0;
        if wants_point {
            needed |= VG_PATH_CAPABILITY_POINT_ALONG_PATH;
        }
        if wants_tangent {
            needed |= VG_PATH_CAPABILITY_TANGENT_ALONG_PATH;
        }
        let path = objects.paths.get_mut(path)?;
        path.allow(needed)?;
        require([x, y, tangentX, tangentY].iter().all(|out| out.is_aligned()))?;

        let station = path.measure(segments(startSegment, numSegments)?)?.at(distance.into());
        if wants_point {
            unsafe { write_each([x, y], [station.point.x, station.point.y])? };
        }
        if wants_tangent {
            unsafe { write_each([tangentX, tangentY], [station.tangent.x, station.tangent.y])? };
        }
        Ok(())
    });
}

/// # Safety
/// Each output is as for [`memory::write`], with one element.
unsafe fn write_each<const N: usize>(outputs: [*mut VGfloat; N], values: [f64; N]) -> Result {
    for (out, value) in outputs.into_iter().zip(values) {
        unsafe { memory::write(out, [value as VGfloat])? };
    }
    Ok(())
}

/// The coordinates in which bounds are asked for.
#[derive(Clone, Copy)]
enum Space {
    User,
    Surface,
}

/// # Safety
/// As for [`write_each`].
unsafe fn write_bounds(path: VGPath, space: Space, outputs: [*mut VGfloat; 4]) {
    with_objects((), |Call { objects, settings, .. }| {
        let path = objects.paths.get_mut(path)?;
        for out in outputs {
            memory::usable(out)?;
        }
        path.allow(match space {
            Space::User => VG_PATH_CAPABILITY_PATH_BOUNDS,
            Space::Surface => VG_PATH_CAPABILITY_PATH_TRANSFORMED_BOUNDS,
        })?;
        let transform: Transform = settings.transform(VG_MATRIX_PATH_USER_TO_SURFACE);
        let bounds = match space {
            Space::User => path.bounds()?,
            Space::Surface => path.shape(&mut objects.spare_paths)?.path().bounds_under(&transform),
        };
        let values = bounds.map_or(NO_BOUNDS, |rect| [rect.x0, rect.y0, rect.width(), rect.height()]);
        unsafe { write_each(outputs, values) }
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgPathBounds(
    path: VGPath,
    minX: *mut VGfloat,
    minY: *mut VGfloat,
    width: *mut VGfloat,
    height: *mut VGfloat,
) {
    unsafe { write_bounds(path, Space::User, [minX, minY, width, height]) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgPathTransformedBounds(
    path: VGPath,
    minX: *mut VGfloat,
    minY: *mut VGfloat,
    width: *mut VGfloat,
    height: *mut VGfloat,
) {
    unsafe { write_bounds(path, Space::Surface, [minX, minY, width, height]) }
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDrawPath(path: VGPath, paintModes: VGbitfield) {
    with_objects((), |Call { objects, settings, surface, .. }| {
        let Objects { paths, paints, images, spare_paths, .. } = objects;
        let path = paths.get_mut(path)?;
        let modes = PaintModes::from_bits(paintModes)?;
        let shape = path.shape(spare_paths)?;
        let canvas = &mut surface.canvas;
        settings.apply(&mut canvas.state, VG_MATRIX_PATH_USER_TO_SURFACE)?;

        // The fill goes under the stroke (section 8.8). If it fails, the stroke is still drawn.
        let mut result = Ok(());
        if modes.fill {
            let fill = |canvas: &mut Context<'_>, paint: &Paint| drawn(canvas.fill(shape, settings.fill_rule, paint));
            result = settings.with_paint(FILL, paints, images, canvas, fill);
        }
        if modes.stroke {
            let stroke = |canvas: &mut Context<'_>, paint: &Paint| drawn(canvas.stroke(shape, &settings.stroke, paint));
            let stroked = settings.with_paint(STROKE, paints, images, canvas, stroke);
            result = result.and(stroked);
        }
        result
    });
}
