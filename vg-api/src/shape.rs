use crate::error::Result;
use crate::{Error, Path, Rect};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use vg_geom::{MAX_SEGMENTS, kurbo::BezPath};

#[derive(Debug)]
struct Frozen {
    id: u64,
    path: Path,
    /// Around the control points; `None` for an empty path.
    hull: Option<Rect>,
    finite: bool,
    rect: Option<Rect>,
    drawn: AtomicBool,
}

/// A path that no longer changes. Clones share it.
///
/// Keep a shape between frames: the executors then reuse the work that they did on it.
#[derive(Clone, Debug)]
pub struct Shape(Arc<Frozen>);

impl Shape {
    /// Freezes `path`.
    pub fn new(path: impl Into<Path>) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let path: Path = path.into();
        let (hull, finite, rect) = (path.control_bounds(), path.is_finite(), path.as_rect());
        Self(Arc::new(Frozen { id: NEXT.fetch_add(1, Relaxed), path, hull, finite, rect, drawn: false.into() }))
    }

    /// The geometry.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// A number that only clones of this shape share.
    pub(crate) fn id(&self) -> u64 {
        self.0.id
    }

    /// A rectangle around the shape, or `None` if it is empty; an error if it cannot be drawn.
    #[inline]
    pub(crate) fn hull(&self) -> Result<Option<Rect>> {
        match self.0.finite {
            _ if self.0.path.len() > MAX_SEGMENTS => Err(Error::TooManySegments),
            false => Err(Error::NotFinite),
            true => Ok(self.0.hull),
        }
    }

    pub(crate) fn as_rect(&self) -> Option<Rect> {
        self.0.rect
    }

    /// Notes that the shape is being drawn, and tells whether it has been before.
    pub(crate) fn note_draw(&self) -> bool {
        self.0.drawn.load(Relaxed) || {
            self.0.drawn.store(true, Relaxed);
            false
        }
    }
}

impl From<Path> for Shape {
    fn from(path: Path) -> Self {
        Self::new(path)
    }
}

impl From<BezPath> for Shape {
    fn from(path: BezPath) -> Self {
        Self::new(path)
    }
}

impl From<Rect> for Shape {
    fn from(rect: Rect) -> Self {
        Self::new(Path::rect(rect))
    }
}
