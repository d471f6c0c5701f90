//! The path object (section 8.6 of the specification): its segments, its capabilities and the shape made from them.

use super::boxed::boxed;
use super::table::Table;
use crate::fault::{Fault, Result};
use crate::platform::{VGbitfield, VGfloat, VGint};
use crate::value::Output;
use crate::vg::constants::*;
use std::ops::Range;
use vg_api::geom::{Datatype, Measure, PathData};
use vg_api::{Rect, Shape, ShapePool};

pub(crate) struct PathObject {
    /// Boxed, so that the table, which every draw reads, stays small.
    data: Box<PathData>,
    pub(crate) capabilities: VGbitfield,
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
    pub(crate) fn recycle(&mut self, path: PathObject) {
        let is_wanted = self.data.len() < Self::MOST_DATA && path.data.memory() <= Self::MOST_BYTES;
        if is_wanted && self.data.try_reserve(1).is_ok() {
            self.data.push(path.data);
        }
        if let Some(shape) = path.shape {
            self.shapes.recycle(shape);
        }
    }
}

impl PathObject {
    /// An empty path.
    #[inline]
    pub(crate) fn new(
        datatype: Datatype,
        scale: VGfloat,
        bias: VGfloat,
        capabilities: VGbitfield,
        spare: &mut SparePaths,
    ) -> Result<Self> {
        let mut data = spare.data.pop().map_or_else(|| boxed(PathData::default()), Ok)?;
        data.reset(datatype, scale, bias);
        Ok(Self { data, capabilities: defined(capabilities), shape: None, is_stale: false })
    }

    /// Removes all segments and replaces the capabilities.
    pub(crate) fn clear(&mut self, capabilities: VGbitfield) {
        self.capabilities = defined(capabilities);
        self.is_stale = true;
        self.data.clear();
    }

    /// The geometry for the engine, built again only if the data has changed.
    #[inline]
    pub(crate) fn shape(&mut self, spare: &mut SparePaths) -> Result<&Shape> {
        if std::mem::take(&mut self.is_stale)
            && let Some(old) = self.shape.take()
        {
            spare.shapes.recycle(old);
        }
        match &mut self.shape {
            Some(shape) => Ok(shape),
            vacant => Ok(vacant.insert(spare.shapes.try_build(&self.data)?)),
        }
    }

    /// Fails unless the path has all of `capabilities`.
    pub(crate) fn allow(&self, capabilities: VGPathCapabilities) -> Result {
        if self.capabilities as i32 & capabilities == capabilities { Ok(()) } else { Err(Fault::PathCapability) }
    }

    /// The measure of some segments. It is kept for the next question, which is likely about the same.
    pub(crate) fn measure(&mut self, segments: Range<usize>) -> Result<&Measure> {
        Ok(self.data.measured(segments)?)
    }

    pub(crate) fn bounds(&mut self) -> Result<Option<Rect>> {
        Ok(self.data.measured_bounds()?)
    }

    pub(crate) fn edit(&mut self, capabilities: VGPathCapabilities) -> Result<&mut PathData> {
        self.allow(capabilities)?;
        self.is_stale = true;
        Ok(&mut self.data)
    }

    pub(crate) fn get(&self, parameter: VGPathParamType) -> Result<Output<'_>> {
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

/// Bits that stand for no capability are ignored.
fn defined(capabilities: VGbitfield) -> VGbitfield {
    capabilities & VG_PATH_CAPABILITY_ALL as VGbitfield
}

impl Table<PathObject> {
    /// Lets `append` add to `destination`, which needs the capability `to`, from `sources`, which need `from`. Any
    /// source may be the destination itself.
    pub(crate) fn append_from<const N: usize, T>(
        &mut self,
        destination: VGPath,
        to: VGPathCapabilities,
        sources: [VGPath; N],
        from: VGPathCapabilities,
        append: impl FnOnce(&mut PathData, [&PathData; N]) -> Result<T>,
    ) -> Result<T> {
        // A bad handle is reported before a missing capability.
        for source in sources {
            self.get(source)?;
        }
        self.get(destination)?.allow(to)?;
        for source in sources {
            self.get(source)?.allow(from)?;
        }

        let data = self.get_mut(destination)?.edit(to)?;
        let mut original = PathData::default();
        if sources.contains(&destination) {
            // Unlike a clone, this fails softly when memory runs out.
            original.append(data.commands(), data.coordinates())?;
        }

        // The data leaves the table while it changes, so that the sources can be borrowed from there.
        let mut data = std::mem::take(data);
        let source = |handle| if handle == destination { &original } else { &*self.get(handle).expect("checked").data };
        let result = append(&mut data, sources.map(source));
        *self.get_mut(destination)?.data = data;
        result
    }
}
