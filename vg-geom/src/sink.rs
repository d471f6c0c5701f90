use crate::Point;
use kurbo::BezPath;

/// Receives polylines.
pub trait LineSink {
    /// Starts a polyline.
    fn move_to(&mut self, to: Point);
    /// Extends the current polyline.
    fn line_to(&mut self, to: Point);
    /// Joins the current polyline's end to its start.
    fn close(&mut self);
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
