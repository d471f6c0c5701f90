use crate::{Point, chords::Chords};
use kurbo::{Affine, BezPath};

/// Receives polylines.
pub trait LineSink {
    /// Starts a polyline.
    fn move_to(&mut self, to: Point);
    /// Extends the current polyline.
    fn line_to(&mut self, to: Point);
    /// Joins the current polyline's end to its start.
    fn close(&mut self);

    /// Extends the current polyline through many points, which an [`Outline`](crate::Outline) does faster.
    #[doc(hidden)]
    #[inline]
    fn follow_points(&mut self, points: &[Point], transform: &Affine) {
        points.iter().for_each(|&point| self.line_to(*transform * point));
    }

    /// Extends the current polyline by a whole curve's chords, which an [`Outline`](crate::Outline) does faster.
    #[doc(hidden)]
    #[inline]
    fn follow_chords(&mut self, chords: &Chords) {
        send_chords(chords, self);
    }
}

/// Sends `sink` the chords one by one.
pub(crate) fn send_chords(chords: &Chords, sink: &mut (impl LineSink + ?Sized)) {
    chords.inner_points().for_each(|point| sink.line_to(point));
    sink.line_to(chords.end());
}

impl LineSink for BezPath {
    #[inline]
    fn move_to(&mut self, to: Point) {
        BezPath::move_to(self, to);
    }

    #[inline]
    fn line_to(&mut self, to: Point) {
        BezPath::line_to(self, to);
    }

    #[inline]
    fn close(&mut self) {
        self.close_path();
    }
}
