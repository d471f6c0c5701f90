//! Paths (chapter 8 of the specification).

use super::constants::*;
use super::paint::{FILL, STROKE, paint_modes};
use super::value::Output;
use crate::context::{Call, Fault, Result, choose, drawn, require, with_objects};
use crate::memory;
use crate::platform::{VGbitfield, VGfloat, VGint, VGubyte};
use std::{ffi::c_void, ops::Range};
use vg_api::geom::{Command, Datatype, MAX_SEGMENTS, PathData, PathDataError};
use vg_api::{Shape, ShapePool, Transform};

const DATATYPES: [Datatype; 4] = [Datatype::I8, Datatype::I16, Datatype::I32, Datatype::F32];

pub(crate) struct PathObject {
    /// Boxed, so that the table, which every draw reads, stays small.
    data: Box<PathData>,
    capabilities: VGbitfield,
    /// The geometry as it was last used.
    shape: Option<Shape>,
    /// Whether the data has changed since.
    is_stale: bool,
}

/// The memory of paths that were destroyed or changed. Most programs make each frame's paths anew.
#[derive(Default)]
pub(crate) struct SparePaths {
    #[expect(clippy::vec_box, reason = "the boxes are reused too")]
    data: Vec<Box<PathData>>,
    shapes: ShapePool,
}

impl SparePaths {
    /// The most path data that is kept, and the most bytes that each may have.
    const MOST_DATA: usize = 8;
    const MOST_BYTES: usize = 1 << 17;

    #[inline]
    fn recycle(&mut self, path: PathObject) {
        if self.data.len() < Self::MOST_DATA && path.data.memory() <= Self::MOST_BYTES {
            self.data.push(path.data);
        }
        path.shape.into_iter().for_each(|shape| self.shapes.recycle(shape));
    }
}

impl PathObject {
    #[inline]
    pub(super) fn shape(&mut self, spare: &mut SparePaths) -> &Shape {
        if std::mem::take(&mut self.is_stale) {
            self.shape.take().into_iter().for_each(|old| spare.shapes.recycle(old));
        }
        self.shape.get_or_insert_with(|| spare.shapes.build(|path| self.data.write_path(path)))
    }

    fn allow(&self, capabilities: VGPathCapabilities) -> Result {
        if self.capabilities as i32 & capabilities == capabilities { Ok(()) } else { Err(Fault::PathCapability) }
    }

    fn read(&self, capabilities: VGPathCapabilities) -> Result<&PathData> {
        self.allow(capabilities).map(|()| &*self.data)
    }

    pub(crate) fn edit(&mut self, capabilities: VGPathCapabilities) -> Result<&mut PathData> {
        self.allow(capabilities)?;
        self.is_stale = true;
        Ok(&mut self.data)
    }

    pub(super) fn get(&self, parameter: VGPathParamType) -> Result<Output<'_>> {
        Ok(match parameter {
            VG_PATH_FORMAT => Output::Int(VG_PATH_FORMAT_STANDARD),
            VG_PATH_DATATYPE => Output::Int(self.data.datatype() as VGint),
            VG_PATH_SCALE => Output::Float(self.data.scale_and_bias().0),
            VG_PATH_BIAS => Output::Float(self.data.scale_and_bias().1),
            VG_PATH_NUM_SEGMENTS => Output::Int(self.data.commands().len() as VGint),
            VG_PATH_NUM_COORDS => Output::Int(self.data.coordinates().len() as VGint),
            _ => return Err(Fault::IllegalArgument),
        })
    }
}

fn known(capabilities: VGbitfield) -> VGbitfield {
    capabilities & VG_PATH_CAPABILITY_ALL as VGbitfield
}

fn segments(start: VGint, count: VGint) -> Result<Range<usize>> {
    require(start >= 0 && count > 0).map(|()| start as usize..start as usize + count as usize)
}

/// Evaluates `$use` with `$raw` as `$count` coordinates of the path's datatype.
macro_rules! with_coordinates {
    ($data:expr, $pointer:expr, $count:expr, |$raw:ident| $use:expr) => {
        match $data.datatype() {
            Datatype::I8 => unsafe { memory::slice($pointer.cast::<i8>(), $count) }.map(|$raw| $use),
            Datatype::I16 => unsafe { memory::slice($pointer.cast::<i16>(), $count) }.map(|$raw| $use),
            Datatype::I32 => unsafe { memory::slice($pointer.cast::<i32>(), $count) }.map(|$raw| $use),
            Datatype::F32 => unsafe { memory::slice($pointer.cast::<f32>(), $count) }.map(|$raw| $use),
        }
    };
}

/// Lets `append` add to a path from others, any of which may be the same path.
fn derive<const N: usize, T>(
    call: Call<'_>,
    (destination, to): (VGPath, VGPathCapabilities),
    (sources, from): ([VGPath; N], VGPathCapabilities),
    append: impl FnOnce(&mut PathData, [&PathData; N]) -> Result<T>,
) -> Result<T> {
    let paths = &mut call.objects.paths;
    sources.iter().try_for_each(|&source| paths.peek(source).map(drop))?;
    paths.peek(destination)?.allow(to)?;
    sources.iter().try_for_each(|&source| paths.peek(source)?.allow(from))?;
    let (data, mut own) = (paths.get(destination)?.edit(to)?, PathData::default());
    if sources.contains(&destination) {
        // Unlike a clone, this fails softly when memory runs out.
        own.append(data.commands(), data.coordinates())?;
    }
    let mut data = std::mem::take(data);
    let source = |handle| if handle == destination { &own } else { &*paths.peek(handle).expect("checked").data };
    let result = append(&mut data, sources.map(source));
    *paths.get(destination)?.data = data;
    result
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
        let mut data = call.objects.spare_paths.data.pop().unwrap_or_default();
        data.reset(datatype, scale, bias);
        let path = PathObject { data, capabilities: known(capabilities), shape: None, is_stale: false };
        call.objects.create(|objects| &mut objects.paths, path)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgClearPath(path: VGPath, capabilities: VGbitfield) {
    with_objects((), |call| {
        let path = call.objects.paths.get(path)?;
        path.capabilities = known(capabilities);
        path.edit(0).map(PathData::clear)
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDestroyPath(path: VGPath) {
    with_objects((), |Call { objects, .. }| {
        objects.paths.destroy(path)?.into_iter().for_each(|path| objects.spare_paths.recycle(path));
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgRemovePathCapabilities(path: VGPath, capabilities: VGbitfield) {
    with_objects((), |call| call.objects.paths.get(path).map(|path| path.capabilities &= !capabilities));
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetPathCapabilities(path: VGPath) -> VGbitfield {
    with_objects(0, |call| Ok(call.objects.paths.get(path)?.capabilities))
}

#[unsafe(no_mangle)]
pub extern "C" fn vgAppendPath(dstPath: VGPath, srcPath: VGPath) {
    let (to, from) = ((dstPath, VG_PATH_CAPABILITY_APPEND_TO), ([srcPath], VG_PATH_CAPABILITY_APPEND_FROM));
    with_objects((), |call| {
        derive(call, to, from, |data, [source]| Ok(data.append(source.commands(), source.coordinates())?))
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
        let data = objects.paths.get(dstPath)?.edit(VG_PATH_CAPABILITY_APPEND_TO)?;
        let count = segments(0, numSegments)?.end;
        memory::usable(pathSegments)?;
        commands.clear();
        commands.shrink_to(1 << 16);
        if count > MAX_SEGMENTS || commands.try_reserve(count).is_err() {
            return Err(Fault::OutOfMemory);
        }
        let mut coordinates = 0;
        for &code in unsafe { memory::slice(pathSegments, count)? } {
            let command = Command::from_code(code).ok_or(Fault::IllegalArgument)?;
            coordinates += command.coordinate_count();
            commands.push(command);
        }
        Ok(with_coordinates!(data, pathData, coordinates, |raw| data.append_raw(commands, raw))??)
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
        let data = call.objects.paths.get(dstPath)?.edit(VG_PATH_CAPABILITY_MODIFY)?;
        let range = segments(startIndex, numSegments)?;
        let count = data.coordinate_range(range.clone())?.len();
        Ok(with_coordinates!(data, pathData, count, |raw| data.modify(range, raw))??)
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgTransformPath(dstPath: VGPath, srcPath: VGPath) {
    let (to, from) = ((dstPath, VG_PATH_CAPABILITY_TRANSFORM_TO), ([srcPath], VG_PATH_CAPABILITY_TRANSFORM_FROM));
    with_objects((), |call| {
        let transform: Transform = call.settings.transform(VG_MATRIX_PATH_USER_TO_SURFACE);
        derive(call, to, from, |data, [source]| Ok(data.append_transformed(source, &transform)?))
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgInterpolatePath(dstPath: VGPath, startPath: VGPath, endPath: VGPath, amount: VGfloat) -> VGboolean {
    let (to, from) =
        ((dstPath, VG_PATH_CAPABILITY_INTERPOLATE_TO), ([startPath, endPath], VG_PATH_CAPABILITY_INTERPOLATE_FROM));
    with_objects(VG_FALSE, |call| {
        derive(call, to, from, |data, [start, end]| match data.append_interpolated(start, end, amount.into()) {
            Err(PathDataError::Incompatible) => Ok(VG_FALSE),
            outcome => Ok(outcome.map(|()| VG_TRUE)?),
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn vgPathLength(path: VGPath, startSegment: VGint, numSegments: VGint) -> VGfloat {
    with_objects(-1.0, |call| {
        let data = call.objects.paths.get(path)?.read(VG_PATH_CAPABILITY_PATH_LENGTH)?;
        Ok(data.measure(segments(startSegment, numSegments)?)?.length() as VGfloat)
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
    with_objects((), |call| {
        let [point, tangent] =
            [[x, y], [tangentX, tangentY]].map(|pair| pair.iter().all(|out| !out.is_null()).then_some(pair));
        let needed = point.map_or(0, |_| VG_PATH_CAPABILITY_POINT_ALONG_PATH)
            | tangent.map_or(0, |_| VG_PATH_CAPABILITY_TANGENT_ALONG_PATH);
        let data = call.objects.paths.get(path)?.read(needed)?;
        require([x, y, tangentX, tangentY].iter().all(|out| out.is_aligned()))?;
        let station = data.measure(segments(startSegment, numSegments)?)?.at(distance.into());
        let answers = [(point, station.point.to_vec2()), (tangent, station.tangent)];
        let outputs = answers.into_iter().filter_map(|(pair, value)| Some(pair?.into_iter().zip([value.x, value.y])));
        outputs.flatten().try_for_each(|(out, value)| unsafe { memory::write(out, [value as VGfloat]) })
    });
}

unsafe fn write_bounds(path: VGPath, transformed: bool, outputs: [*mut VGfloat; 4]) {
    with_objects((), |call| {
        let path = call.objects.paths.get(path)?;
        outputs.iter().try_for_each(|&out| memory::usable(out))?;
        path.allow(if transformed {
            VG_PATH_CAPABILITY_PATH_TRANSFORMED_BOUNDS
        } else {
            VG_PATH_CAPABILITY_PATH_BOUNDS
        })?;
        let path = path.shape(&mut call.objects.spare_paths).path();
        let transform: Transform = call.settings.transform(VG_MATRIX_PATH_USER_TO_SURFACE);
        let bounds = if transformed { path.transformed(&transform).bounds() } else { path.bounds() };
        let values = bounds.map_or([0.0, 0.0, -1.0, -1.0], |r| [r.x0, r.y0, r.width(), r.height()]);
        outputs.into_iter().zip(values).try_for_each(|(out, value)| unsafe { memory::write(out, [value as VGfloat]) })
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
    unsafe { write_bounds(path, false, [minX, minY, width, height]) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgPathTransformedBounds(
    path: VGPath,
    minX: *mut VGfloat,
    minY: *mut VGfloat,
    width: *mut VGfloat,
    height: *mut VGfloat,
) {
    unsafe { write_bounds(path, true, [minX, minY, width, height]) }
}

#[unsafe(no_mangle)]
pub extern "C" fn vgDrawPath(path: VGPath, paintModes: VGbitfield) {
    with_objects((), |Call { objects, settings, surface, .. }| {
        let shape = objects.paths.get(path)?.shape(&mut objects.spare_paths);
        let [fill, stroke] = paint_modes(paintModes)?;
        let (canvas, paints, images) = (&mut surface.canvas, &mut objects.paints, &mut objects.images);
        settings.apply(&mut canvas.state, VG_MATRIX_PATH_USER_TO_SURFACE);
        let mut result = Ok(());
        if fill {
            result =
                settings.with_paint(FILL, paints, images, |paint| drawn(canvas.fill(shape, settings.fill_rule, paint)));
        }
        if stroke {
            result = result.and(
                settings
                    .with_paint(STROKE, paints, images, |paint| drawn(canvas.stroke(shape, &settings.stroke, paint))),
            );
        }
        result
    });
}
