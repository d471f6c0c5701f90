use vg_geom::{Point, Segment, Vec2};

/// A place on a curve where the pen may be put down.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub(crate) t: f64,
    pub(crate) at: Point,
    pub(crate) velocity: Vec2,
    pub(crate) heading: Vec2,
}

impl Sample {
    /// `fallback` is the heading if the curve stands still at `t`.
    #[inline(always)]
    pub(crate) fn new(segment: &Segment, t: f64, fallback: Vec2) -> Self {
        let velocity = segment.velocity(t);
        let speed = velocity.hypot();
        Self { t, at: segment.at(t), velocity, heading: if speed > 1e-150 { velocity / speed } else { fallback } }
    }
}
