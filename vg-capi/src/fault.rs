//! OpenVG's errors (section 4.1 of the specification), and which of them each error of the engine becomes.

use crate::support::explain;
use crate::vg::constants::*;
use vg_api::Error;
use vg_api::geom::PathDataError;
use vg_api::geom::memory::OutOfMemory;
use vg_api::image::ImageError;

/// The errors of `VGErrorCode`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub(crate) enum Fault {
    BadHandle = VG_BAD_HANDLE_ERROR,
    IllegalArgument = VG_ILLEGAL_ARGUMENT_ERROR,
    OutOfMemory = VG_OUT_OF_MEMORY_ERROR,
    PathCapability = VG_PATH_CAPABILITY_ERROR,
    UnsupportedImageFormat = VG_UNSUPPORTED_IMAGE_FORMAT_ERROR,
    UnsupportedPathFormat = VG_UNSUPPORTED_PATH_FORMAT_ERROR,
    ImageInUse = VG_IMAGE_IN_USE_ERROR,
}

pub(crate) type Result<T = ()> = std::result::Result<T, Fault>;

/// An illegal argument, unless `condition` holds.
#[inline]
pub(crate) fn require(condition: bool) -> Result {
    if condition { Ok(()) } else { Err(Fault::IllegalArgument) }
}

/// The outcome of a draw. One with a number that is not finite draws nothing, and OpenVG has no error for that.
#[inline]
pub(crate) fn drawn(result: std::result::Result<(), Error>) -> Result {
    match result {
        Ok(()) | Err(Error::NotFinite) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

impl From<Error> for Fault {
    #[cold]
    fn from(error: Error) -> Self {
        match error {
            Error::SampleMismatch | Error::Raster(vg_api::raster::RasterError::Side) => Self::IllegalArgument,
            Error::Image(error) => error.into(),
            // OpenVG has no other code for a limit that was passed or a device that failed.
            _ => {
                explain(error);
                Self::OutOfMemory
            }
        }
    }
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl From<ImageError> for Fault {
    fn from(error: ImageError) -> Self {
        if error == ImageError::OutOfMemory { Self::OutOfMemory } else { Self::IllegalArgument }
    }
}

impl From<PathDataError> for Fault {
    fn from(error: PathDataError) -> Self {
        if error == PathDataError::TooManySegments { Self::OutOfMemory } else { Self::IllegalArgument }
    }
}
