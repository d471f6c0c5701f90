//! The kinds of screen, and the choice among them.

#[cfg(target_os = "linux")]
mod fbdev;
mod headless;
mod interface;
#[cfg(target_os = "linux")]
mod kms;
mod wayland;
mod x11;

pub(crate) use headless::Headless;
pub use interface::Mode;
pub(crate) use interface::{Pacing, Screen};

use crate::error::{Error, Result, check_sides};

/// A way to a screen. It parses from the values of `VG_DISPLAY`, which are given here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScreenKind {
    /// `kms`: the first connected output of a device in `/dev/dri`.
    Kms,
    /// `fbdev`: the device that `FRAMEBUFFER` names, or `/dev/fb0`.
    Fbdev,
    /// `wayland`: a full-screen window.
    Wayland,
    /// `x11`: a window over the whole screen, which takes no input.
    X11,
    /// `headless:WIDTHxHEIGHT`: nothing is shown, but time passes as at 60 Hz and snapshots work.
    #[allow(missing_docs)]
    Headless { width: u32, height: u32 },
}

impl std::str::FromStr for ScreenKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let headless = || {
            let (width, height) = name.strip_prefix("headless:")?.split_once('x')?;
            Some((width.parse().ok()?, height.parse().ok()?))
        };
        match name {
            "kms" => Ok(Self::Kms),
            "fbdev" => Ok(Self::Fbdev),
            "wayland" => Ok(Self::Wayland),
            "x11" => Ok(Self::X11),
            _ => {
                let (width, height) = headless().ok_or_else(|| Error::Name(name.into()))?;
                check_sides(width, height)?;
                Ok(Self::Headless { width, height })
            }
        }
    }
}

fn open_kind(kind: ScreenKind) -> Result<Box<dyn Screen>> {
    Ok(match kind {
        #[cfg(target_os = "linux")]
        ScreenKind::Kms => Box::new(kms::Kms::open()?),
        #[cfg(target_os = "linux")]
        ScreenKind::Fbdev => Box::new(fbdev::Fbdev::open()?),
        #[cfg(not(target_os = "linux"))]
        ScreenKind::Kms | ScreenKind::Fbdev => return Err(Error::Screen("KMS and fbdev need Linux".into())),
        ScreenKind::Wayland => Box::new(wayland::Wayland::open()?),
        ScreenKind::X11 => Box::new(x11::X11::open()?),
        ScreenKind::Headless { width, height } => Box::new(Headless(Mode::new(width, height, 0)?)),
    })
}

/// Opens the screen that is wanted, or else the first that there is.
pub(crate) fn open(wanted: Option<ScreenKind>) -> Result<(ScreenKind, Box<dyn Screen>)> {
    let in_order = [ScreenKind::Wayland, ScreenKind::X11, ScreenKind::Kms, ScreenKind::Fbdev];
    let kinds = if wanted.is_some() { wanted.as_slice() } else { &in_order };
    let mut tried = Vec::new();
    for &kind in kinds {
        match open_kind(kind) {
            Ok(screen) => return Ok((kind, screen)),
            Err(Error::Screen(cause)) => tried.push(cause),
            // In particular, what is drawn on fbdev would not be seen while another program holds KMS.
            Err(error) => return Err(error),
        }
    }
    Err(Error::NoScreen(tried.join("; ")))
}
