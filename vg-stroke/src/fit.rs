//! Fits lines and cubics to finely flattened polygons.
//!
//! A polygon is split at its corners into smooth runs. Each run is covered from its start, by the longest line or
//! cubic that bisection finds to stay within the tolerance.
//!
//! A cubic is fitted much as in Schneider's algorithm (Graphics Gems, 1990), but with free tangents. Its ends are
//! fixed, and each point that it must pass starts with its share of the polygon's length as its parameter. Two steps
//! then take turns: least squares gives the best control points for those parameters, and each parameter moves
//! towards the nearest point of that cubic. A fit is taken only once every point has been measured against it, so one
//! that does not converge costs a shorter curve and no accuracy.

use alloc::vec::Vec;
use vg_geom::kurbo::{BezPath, CubicBez, Line, ParamCurve, ParamCurveDeriv, ParamCurveNearest};
use vg_geom::{LineSink, Point, Vec2};

/// The most points that one curve replaces, which keeps fitting linear in the size of the outline.
const LONGEST_RUN: usize = 256;

/// The fewest targets along a cubic. Long lines get several, or the curve could bulge between their ends.
const FEWEST_TARGETS: f64 = 24.0;

/// The widest step of the parameter between two targets, three times an even one. A wider one could hide a loop.
const WIDEST_STEP: f64 = 3.0 / FEWEST_TARGETS;

/// The share of the tolerance that a cubic may use at the targets. The rest is for what lies between them.
const TARGET_SHARE: f64 = 0.9;

/// The rounds after which a shorter cubic is tried instead.
const MOST_ROUNDS: usize = 12;

/// A turn of more than about 45° is a corner.
const CORNER_COSINE: f64 = 0.7;

/// A point that a cubic must pass.
struct Target {
    point: Point,
    /// The cubic's parameter there.
    t: f64,
}

/// What replaces a stretch of a polygon.
enum Fit {
    Line,
    Cubic(CubicBez),
}

/// Takes closed polylines, and adds what it fits to them to `out`.
pub(crate) struct Fitter {
    tolerance: f64,
    polygon: Vec<Point>,
    targets: Vec<Target>,
    pub(crate) out: BezPath,
}

impl Fitter {
    pub(crate) fn new(tolerance: f64) -> Self {
        Self { tolerance, polygon: Vec::new(), targets: Vec::new(), out: BezPath::new() }
    }

    fn is_straight(&self, points: &[Point]) -> bool {
        let chord = Line::new(points[0], points[points.len() - 1]);
        points.iter().all(|&p| chord.nearest(p, 0.0).distance_sq <= self.tolerance * self.tolerance)
    }

    /// Spreads targets along `points`, with parameters in proportion to the length.
    fn place_targets(&mut self, points: &[Point]) {
        let total: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let mut covered = 0.0;
        self.targets.clear();
        for pair in points.windows(2) {
            let share = pair[0].distance(pair[1]) / total;
            let count = (share * FEWEST_TARGETS) as u32 + 1;
            for i in 1..=count {
                let along = f64::from(i) / f64::from(count);
                self.targets.push(Target { point: pair[0].lerp(pair[1], along), t: covered + share * along });
            }
            covered += share;
        }
    }

    /// The cubic from `start` to `end` that is nearest to the targets at their parameters.
    fn least_squares(&self, start: Point, end: Point) -> CubicBez {
        // With P and Q the control points less `start`, each target asks that a·P + b·Q = r. The normal equations are
        //   Σaa·P + Σab·Q = Σar
        //   Σab·P + Σbb·Q = Σbr
        let [mut aa, mut ab, mut bb] = [0.0; 3];
        let [mut ar, mut br] = [Vec2::ZERO; 2];
        for &Target { point, t } in &self.targets {
            let a = 3.0 * (1.0 - t) * (1.0 - t) * t;
            let b = 3.0 * (1.0 - t) * t * t;
            let r = (point - start) - (end - start) * (t * t * t);
            aa += a * a;
            ab += a * b;
            bb += b * b;
            ar += r * a;
            br += r * b;
        }
        let inverse_determinant = 1.0 / (aa * bb - ab * ab);
        let first = start + (ar * bb - br * ab) * inverse_determinant;
        let second = start + (br * aa - ar * ab) * inverse_determinant;
        CubicBez::new(start, first, second, end)
    }

    /// Moves each parameter towards the nearest point of `cubic`, and tells whether all targets are then near enough.
    fn reparameterize(&mut self, cubic: CubicBez) -> bool {
        let derivative = cubic.deriv();
        let mut previous = 0.0;
        let mut is_near = true;
        for Target { point, t } in &mut self.targets {
            // A Gauss–Newton step: the miss, projected onto the tangent. The targets must stay in order.
            let velocity = derivative.eval(*t).to_vec2();
            let step = (*point - cubic.eval(*t)).dot(velocity) / velocity.hypot2();
            *t = (*t + step).max(previous).min(1.0);
            is_near &= cubic.eval(*t).distance(*point) <= self.tolerance * TARGET_SHARE;
            is_near &= *t - previous < WIDEST_STEP;
            previous = *t;
        }
        is_near
    }

    /// One line or cubic between the ends of `points` that is near enough to them all.
    fn fit(&mut self, points: &[Point]) -> Option<Fit> {
        debug_assert!(points.len() > 2, "two points are a line already");
        if self.is_straight(points) {
            return Some(Fit::Line);
        }
        self.place_targets(points);
        for _ in 0..MOST_ROUNDS {
            let cubic = self.least_squares(points[0], points[points.len() - 1]);
            if self.reparameterize(cubic) {
                return Some(Fit::Cubic(cubic));
            }
        }
        None
    }

    /// The longest fit from the first of `points` that bisection finds, and the index of its end.
    fn longest_fit(&mut self, points: &[Point]) -> (Fit, usize) {
        let mut best = Fit::Line;
        // A fit reaches `good`, and none was found to reach `bad`. The first try is for all that is allowed.
        let mut good = 1;
        let mut bad = points.len().min(LONGEST_RUN);
        let mut trial = bad - 1;
        while trial > good {
            if let Some(fit) = self.fit(&points[..=trial]) {
                best = fit;
                good = trial;
            } else {
                bad = trial;
            }
            trial = (good + bad) / 2;
        }
        (best, good)
    }

    /// Covers a run without corners.
    fn cover(&mut self, mut run: &[Point]) {
        while run.len() > 1 {
            let (fit, end) = self.longest_fit(run);
            match fit {
                Fit::Line => self.out.line_to(run[end]),
                Fit::Cubic(cubic) => self.out.curve_to(cubic.p1, cubic.p2, cubic.p3),
            }
            run = &run[end..];
        }
    }
}

fn is_corner(before: Point, at: Point, after: Point) -> bool {
    (at - before).normalize().dot((after - at).normalize()) < CORNER_COSINE
}

/// How often a polygon, whose last point repeats its first, passes through each of its points.
fn count_passes(polygon: &[Point]) -> Vec<usize> {
    let bits = |p: &Point| [p.x.to_bits(), p.y.to_bits()];
    let mut sorted: Vec<_> = polygon[1..].iter().map(bits).collect();
    sorted.sort_unstable();
    let count = |key| sorted.partition_point(|&k| k <= key) - sorted.partition_point(|&k| k < key);
    polygon.iter().map(bits).map(count).collect()
}

impl LineSink for Fitter {
    fn move_to(&mut self, to: Point) {
        self.polygon.clear();
        self.polygon.push(to);
    }

    fn line_to(&mut self, to: Point) {
        if self.polygon.last() != Some(&to) {
            self.polygon.push(to);
        }
    }

    fn close(&mut self) {
        self.line_to(self.polygon[0]);
        let polygon = core::mem::take(&mut self.polygon);
        self.out.move_to(polygon[0]);
        let passes = count_passes(&polygon);
        let mut start = 0;
        for i in 1..polygon.len() {
            // Where the outline passes along the same points twice, both passes must be fitted alike, or cracks open
            // between them. So a run also ends where such a stretch does.
            let ends_run = i + 1 == polygon.len()
                || is_corner(polygon[i - 1], polygon[i], polygon[i + 1])
                || passes[i] > passes[i - 1].min(passes[i + 1]);
            if ends_run {
                self.cover(&polygon[start..=i]);
                start = i;
            }
        }
        self.out.close_path();
        self.polygon = polygon;
    }
}
