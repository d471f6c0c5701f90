//! Chooses where along a curve the pen is put down.

use crate::pen::{Pen, Stop};
use crate::sample::Sample;
#[cfg(not(feature = "std"))]
use vg_geom::Float;
use vg_geom::{Segment, Vec2};

/// Above this many steps a curve is halved, so that parts out of sight can be skipped.
const MOST_STEPS: f64 = 32.0;

/// The fewest equal steps for which it pays to space them by the curve's bend instead.
const LEAST_SPACED: u32 = 7;

/// The equal parts of a curve in which its bend is measured.
const SPANS: usize = 8;

/// The share of the tolerance that spacing aims for. A step that exceeds the whole is halved, which wastes more.
const SPACING_MARGIN: f64 = 0.75;

/// How often a step may be halved. By then its ends differ in the last bits of their parameters.
const DEEPEST: u32 = 40;

impl Sample {
    #[inline(always)]
    fn stop(&self) -> Stop {
        if self.t < 1.0 { Stop::Within } else { Stop::AtEnd }
    }
}

impl Pen<'_> {
    /// Sweeps along `segment`, whose start the pen is at, and ends across `last`.
    #[inline(always)]
    pub(crate) fn curve(&mut self, segment: &Segment, last: Vec2, depth: u32) {
        if !self.sweep_whole(segment, last, depth) {
            self.sweep_halves(segment, last, depth - 1);
        }
    }

    /// The recursion may go 160 deep, so all its work is kept out of line and its frame holds little but the halves.
    #[inline(never)]
    fn sweep_halves(&mut self, segment: &Segment, last: Vec2, depth: u32) {
        let [first, second] = &segment.halves();
        self.curve(first, self.heading_after(first), depth);
        self.curve(second, last, depth);
    }

    #[inline(never)]
    fn heading_after(&self, segment: &Segment) -> Vec2 {
        segment.end_tangents().map_or(self.heading, |[_, end]| end)
    }

    /// Returns `false`, having done nothing, if the curve must be halved and `depth` allows that.
    #[inline(never)]
    fn sweep_whole(&mut self, segment: &Segment, last: Vec2, depth: u32) -> bool {
        let needed = segment.steps_for(self.tolerance * self.leeway() * 0.9);
        if needed > MOST_STEPS {
            if self.is_full() {
                return true;
            }
            let hull = segment.control_bounds();
            if self.window.is_some_and(|window| !window.inflate(self.radius, self.radius).overlaps(hull)) {
                self.place(segment.end(), last);
                return true;
            }
            if depth > 0 && hull.size().max_side() > hull.origin().to_vec2().hypot() * 1e-13 {
                return false;
            }
        }
        let count = needed.min(MOST_STEPS) as u32 + 1;
        let mut from = Sample { t: 0.0, at: self.at, velocity: segment.velocity(0.0), heading: self.heading };
        // All samples are taken first. Each waits for a root and a division, and here those overlap.
        let mut samples = core::mem::take(&mut self.edges.samples);
        samples.clear();
        let mut take = |t: f64| samples.push(Sample::new(segment, t, Vec2::ZERO));
        if count < LEAST_SPACED {
            (1..count).for_each(|step| take(f64::from(step) / f64::from(count)));
        } else {
            self.space_by_bend(segment, take);
        }
        samples.push(Sample { t: 1.0, at: segment.end(), velocity: segment.velocity(1.0), heading: last });

        // A step costs a bounded number of halvings even if rounding errors keep it from ever looking smooth.
        let mut allowance = 1 << 17;
        for mut to in samples.iter().copied() {
            if to.heading == Vec2::ZERO {
                to.heading = from.heading;
            }
            if self.is_smooth(segment, &from, &to) {
                self.sweep(to.at, to.heading, to.stop());
            } else {
                self.refine(segment, &from, &to, DEEPEST, &mut allowance);
            }
            from = to;
        }
        self.edges.samples = samples;
        true
    }

    /// Reports parameters between which each step strays about as far as it may. Equal steps would all have to be as
    /// short as those at the tightest bend. This is only an estimate, and [`Self::is_smooth`] has the last word.
    #[inline(always)]
    fn space_by_bend(&self, segment: &Segment, mut take: impl FnMut(f64)) {
        let velocities: [Vec2; SPANS + 1] = core::array::from_fn(|knot| segment.velocity(knot as f64 / SPANS as f64));
        let speeds = velocities.map(|velocity| velocity.hypot() + 1e-150);
        let allowed = self.tolerance * self.leeway() * SPACING_MARGIN;
        let steps: [f64; SPANS] = core::array::from_fn(|span| {
            // The chord between the two unit tangents is close to the angle between them.
            let cosine = velocities[span].dot(velocities[span + 1]) / (speeds[span] * speeds[span + 1]);
            let turn = (2.0 - 2.0 * cosine).abs().sqrt();
            let length = (speeds[span] + speeds[span + 1]) / (2 * SPANS) as f64;
            // These are the two errors of `is_smooth`, with φ half the turn. In n steps each is n² times smaller.
            let error = length * turn / 8.0 + self.radius * turn * turn / 6.0;
            // At an inflection the turns cancel, so no span counts for nothing.
            (error / allowed).sqrt().clamp(0.25, MOST_STEPS)
        });
        let total: f64 = steps.iter().sum();
        let count = total as u32 + 1;
        let stride = total / f64::from(count);
        let mut span = 0;
        let mut before_span = 0.0;
        for done in (1..count).map(|step| f64::from(step) * stride) {
            while span < SPANS - 1 && before_span + steps[span] < done {
                before_span += steps[span];
                span += 1;
            }
            take((span as f64 + (done - before_span) / steps[span]) / SPANS as f64);
        }
    }

    /// How many tolerances a chord may sag. Balancing takes away at least a fifth of the sag.
    #[inline(always)]
    fn leeway(&self) -> f64 {
        if self.balanced { 1.25 } else { 1.0 }
    }

    fn refine(&mut self, segment: &Segment, from: &Sample, to: &Sample, depth: u32, allowance: &mut u32) {
        let extent = (to.at - from.at).hypot() + (from.velocity.hypot() + to.velocity.hypot()) * (to.t - from.t);
        // Far out of sight, rounding errors may exceed the tolerance, and no halving would make the step smooth.
        let reach = self.radius + extent;
        if self.window.is_some_and(|window| !window.inflate(reach, reach).contains(from.at)) {
            return self.place(to.at, to.heading);
        }
        // A step far shorter than the tolerance and the pen that still turns sharply is a cusp. It must be a small
        // part of its curve too: a whole curve that short still swings a wide pen to and fro.
        let brief = to.t - from.t < 1.0 / 256.0 || self.radius < self.tolerance;
        if (brief && extent < self.tolerance.min(self.radius) / 16.0) || depth == 0 || *allowance == 0 {
            self.spin(to.heading);
            return self.place(to.at, to.heading);
        }
        *allowance -= 1;
        let middle = Sample::new(segment, (from.t + to.t) / 2.0, from.heading);
        for (from, to) in [(from, &middle), (&middle, to)] {
            if self.is_smooth(segment, from, to) {
                self.sweep(to.at, to.heading, to.stop());
            } else {
                self.refine(segment, from, to, depth - 1, allowance);
            }
        }
    }

    /// Whether one straight sweep stays within the tolerance.
    ///
    /// With φ the larger angle between the chord and a tangent, the path bulges by at most chord·sin φ/4, and the
    /// pen's end by a further r·(1 − cos φ), which is below ⅔·r·sin²φ while φ is under 60°.
    #[inline(always)]
    fn is_smooth(&self, segment: &Segment, from: &Sample, to: &Sample) -> bool {
        let chord = to.at - from.at;
        let square = chord.hypot2();
        let (early, late) = (chord.cross(from.heading).abs(), chord.cross(to.heading).abs());
        let lean = if early > late { early } else { late };
        let forward = (chord.dot(from.heading) > 0.0) & (chord.dot(to.heading) > 0.0) & (lean * lean < 0.75 * square);
        // Where the speed is uneven, the velocities tell better than the headings how far the control points lie out.
        let (early_swing, late_swing) = (chord.cross(from.velocity).abs(), chord.cross(to.velocity).abs());
        let swing = (to.t - from.t) * if early_swing > late_swing { early_swing } else { late_swing };
        let most_lean = 4.0 * self.tolerance * self.leeway();
        let close = (lean < most_lean) & (swing * swing <= most_lean * most_lean * square);
        let round =
            lean * lean * self.radius * (2.0 / 3.0) <= (self.rim_tolerance() * self.leeway() - lean / 4.0) * square;
        // The middle leg of the step's control polygon: if it points back, the curve may double back on itself.
        let leg = chord * 3.0 - (from.velocity + to.velocity) * (to.t - from.t);
        let steady = !matches!(segment, Segment::Cubic(_)) | (leg.dot(chord) >= -1e-6 * square);
        // Where the pen reaches the centre of curvature, the evolute must be followed too. It strays from the
        // crossing point by Δρ·θ/8, and the difference between the two angles measures Δρ.
        let turn = from.heading.cross(to.heading).abs();
        let clear = square > (2.0 * self.radius * turn) * (2.0 * self.radius * turn);
        forward & close & round & steady & (clear | ((early - late).abs() <= self.tolerance * turn))
    }
}
