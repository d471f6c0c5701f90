//! Chords along the rim of the pen, for round caps and joins. Lengths are in radii of the pen.

use core::f64::consts::FRAC_1_SQRT_2;
#[cfg(not(feature = "std"))]
use vg_geom::Float;
use vg_geom::Vec2;

/// The most points of one arc.
const MOST_POINTS: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(crate) struct Rim {
    tolerance: f64,
}

impl Rim {
    pub(crate) fn new(tolerance: f64) -> Self {
        Self { tolerance }
    }

    /// The points strictly between two unit vectors, at most half a turn apart, that make an arc smooth enough.
    /// They are unit vectors too, unless they are `balanced`.
    #[inline]
    pub(crate) fn arc(
        self,
        from: Vec2,
        to: Vec2,
        counter_clockwise: bool,
        balanced: bool,
    ) -> impl Iterator<Item = Vec2> + use<> {
        let (step, count, radius) = if balanced { self.balanced_steps(from.dot(to)) } else { self.widest_steps() };
        let sine = if counter_clockwise { step.y } else { -step.y };
        let mut direction = from;
        (0..count).map_while(move |_| {
            (balanced || direction.dot(to) < step.x - 1e-12).then(|| {
                direction = direction * step.x + direction.turn_90() * sine;
                direction * radius
            })
        })
    }

    /// The unit vector at the angle of one step, the most points, and their distance from the centre.
    #[inline]
    fn widest_steps(self) -> (Vec2, usize, f64) {
        // A chord over θ lies 1 − cos θ/2 inside its arc.
        let half_cosine = (1.0 - self.tolerance).max(FRAC_1_SQRT_2);
        let cosine = 2.0 * half_cosine * half_cosine - 1.0;
        (Vec2::new(cosine, (1.0 - cosine * cosine).sqrt()), MOST_POINTS, 1.0)
    }

    /// The same for equal steps that give an arc with this `cosine` its true area.
    #[inline]
    fn balanced_steps(self, cosine: f64) -> (Vec2, usize, f64) {
        // As for a curve, n chords are off by at most 0.7 times the sag angle²/8, over n(n − 1). Below a third of
        // the half turn, the series that this rests on are good to a few per cent, which 0.75 allows for.
        let angle = cosine.clamp(-1.0, 1.0).acos();
        let ratio = angle * angle / 8.0 / self.tolerance.min(0.1);
        let chords = ((0.5 + (0.25 + 0.75 * ratio).sqrt()) as usize).clamp(1, MOST_POINTS) + 1;
        let step = Vec2::from_angle(angle / chords as f64);

        // With the inner points at ρ, the triangles about the centre have the area (2ρ + (n − 2)ρ²)·sin(step)/2. That
        // must be angle/2, which is a quadratic equation in ρ.
        let wanted = if step.y > 0.0 { angle / step.y } else { chords as f64 };
        let radius = wanted / (1.0 + (1.0 + (chords - 2) as f64 * wanted).sqrt());
        (step, chords - 1, radius)
    }
}
