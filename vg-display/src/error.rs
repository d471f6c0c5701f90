use vg_image::geom::memory::OutOfMemory;
use vg_image::{ImageError, MAX_SIDE};

/// Why something could not be shown.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text names no screen.
    #[error("VG_DISPLAY is kms, fbdev, wayland, x11 or headless:WIDTHxHEIGHT, not `{0}`")]
    Name(String),
    /// No screen was found. The text says what was tried.
    #[error(
        "no screen ({0}); run on a desktop, or on a console as a member of the group video, \
         or set VG_DISPLAY=headless:1920x1080 to go without one"
    )]
    NoScreen(String),
    /// Another program is master of this KMS device.
    #[error("another program holds the display {0}; stop it, or run inside its desktop")]
    Busy(String),
    /// A device or a display server failed, or has gone.
    #[error("{0}")]
    Screen(String),
    /// A window's visual is not one that can be drawn in.
    #[error("an X11 window needs a true-colour visual of depth 16, 24 or 32 in this machine's byte order")]
    Visual,
    /// A side is zero or too long.
    #[error("a side is limited to 1 to {MAX_SIDE} pixels")]
    Side,
    /// An allocation failed.
    #[error("not enough memory for the pixels")]
    OutOfMemory,
    /// Colours cannot be stored as indices, and only indices have a palette.
    #[error("the bitmap's format does not allow that")]
    Format,
    /// The display belongs to the parent of this process, which has its threads.
    #[error("a display cannot be used after a fork")]
    Forked,
}

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

/// For `map_err`: a failure of the device or server called `name`.
pub(crate) fn failure_of<E: std::fmt::Display>(name: &str) -> impl Fn(E) -> Error {
    move |cause| Error::Screen(format!("{name}: {cause}"))
}

pub(crate) fn check_sides(width: u32, height: u32) -> Result {
    [width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)).then_some(()).ok_or(Error::Side)
}

/// A vector of zeros, or an error where `vec!` would abort.
pub(crate) fn zeroed<T: bytemuck::Zeroable>(length: usize) -> Result<Vec<T>> {
    bytemuck::try_zeroed_vec(length).or(Err(Error::OutOfMemory))
}

impl From<ImageError> for Error {
    fn from(error: ImageError) -> Self {
        if error == ImageError::OutOfMemory { Self::OutOfMemory } else { Self::Side }
    }
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}
