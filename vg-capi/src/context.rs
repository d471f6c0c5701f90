//! An OpenVG context, and the way in from C to the one that is current on the calling thread.

use crate::egl::Surface;
use crate::objects::{Group, Objects};
use crate::platform::VGenum;
use crate::vg::{settings::Settings, *};
use crate::{explain, guarded, lock};
use std::cell::RefCell;
use vg_api::Error;
use vg_api::geom::{Command, PathDataError};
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

/// The entry of `table` for an enumeration whose values count up from `first`.
#[inline]
pub(crate) fn choose<T: Copy>(value: VGenum, first: VGenum, table: &[T]) -> Result<T> {
    table.get(value.wrapping_sub(first) as usize).copied().ok_or(Fault::IllegalArgument)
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
            _ => {
                explain(error);
                Self::OutOfMemory
            }
        }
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

pub(crate) struct Context {
    pub(crate) group: Group,
    pub(crate) settings: Settings,
    /// The oldest error that has not been asked for.
    pub(crate) error: Option<Fault>,
    /// Scratch for decoding path data.
    pub(crate) commands: Vec<Command>,
}

impl Context {
    pub(crate) fn new(group: Group) -> Self {
        Self { group, settings: Settings::default(), error: None, commands: Vec::new() }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        let mut objects = lock(&self.group);
        self.settings.paints.iter().for_each(|&paint| objects.release_paint(paint));
    }
}

/// What a thread has made current. It owns both until it lets them go, so drawing takes no lock on them.
pub(crate) struct Current {
    pub(crate) context: Box<Context>,
    pub(crate) surface: Box<Surface>,
    pub(crate) names: crate::egl::Names,
}

/// Gives a thread's context and surface back when the thread ends.
pub(crate) struct ThreadSlot(pub(crate) RefCell<Option<Current>>);

impl Drop for ThreadSlot {
    fn drop(&mut self) {
        guarded(|| self.0.take().map(crate::egl::put_back));
    }
}

thread_local! {
    pub(crate) static CURRENT: ThreadSlot = const { ThreadSlot(RefCell::new(None)) };
}

/// Runs `body` on this thread's context, if it has one.
#[inline(always)]
pub(crate) fn current<T>(body: impl FnOnce(&mut Current) -> T) -> Option<T> {
    CURRENT.try_with(|slot| slot.0.try_borrow_mut().ok()?.as_mut().map(body)).ok()?
}

/// The body of an OpenVG function. An error is noted and gives `failed`, as does having no context.
#[inline(always)]
pub(crate) fn call<T>(failed: T, body: impl FnOnce(&mut Current) -> Result<T>) -> T {
    let outcome = current(|current| {
        let result = guarded(|| body(current)).unwrap_or(Err(Fault::OutOfMemory));
        result.inspect_err(|&fault| _ = current.context.error.get_or_insert(fault)).ok()
    });
    outcome.flatten().unwrap_or(failed)
}

/// What a function that uses handles works on.
pub(crate) struct Call<'a> {
    pub(crate) objects: &'a mut Objects,
    pub(crate) settings: &'a mut Settings,
    pub(crate) surface: &'a mut Surface,
    pub(crate) commands: &'a mut Vec<Command>,
}

/// As [`call`], with the shared objects locked.
#[inline(always)]
pub(crate) fn with_objects<T>(failed: T, body: impl FnOnce(Call<'_>) -> Result<T>) -> T {
    call(failed, |Current { context, surface, .. }| {
        let Context { group, settings, commands, .. } = &mut **context;
        body(Call { objects: &mut lock(group), settings, surface, commands })
    })
}
