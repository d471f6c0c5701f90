//! Fits lines and cubics to finely flattened polygons.

use alloc::vec::Vec;
use vg_geom::kurbo::{BezPath, CubicBez, Line, ParamCurve, ParamCurveDeriv, ParamCurveNearest};
use vg_geom::{LineSink, Point, Vec2};

/// The most points that one curve replaces, which keeps fitting linear in the size of the outline.
const LONGEST_RUN: usize = 256;

pub(crate) struct Fitter {
    tolerance: f64,
    polygon: Vec<Point>,
    /// Points that a curve must pass, each with its parameter on that curve.
    targets: Vec<(Point, f64)>,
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

    /// The cubic between the ends of `points` that is nearest to them by least squares, if it is near enough.
    fn cubic(&mut self, points: &[Point]) -> Option<CubicBez> {
        let (start, end) = (points[0], points[points.len() - 1]);
        let total: f64 = points.windows(2).map(|w| w[0].distance(w[1])).sum();
        let mut covered = 0.0;
        self.targets.clear();
        for pair in points.windows(2) {
            // Long lines get more targets, or the curve could bulge between their ends.
            let share = pair[0].distance(pair[1]) / total;
            let count = (share * 24.0) as u32 + 1;
            let along = (1..=count).map(|i| f64::from(i) / f64::from(count));
            self.targets.extend(along.map(|u| (pair[0].lerp(pair[1], u), covered + share * u)));
            covered += share;
        }
        for _ in 0..12 {
            let ([mut aa, mut ab, mut bb], [mut ap, mut bp]) = ([0.0; 3], [Vec2::ZERO; 2]);
            for &(p, t) in &self.targets {
                let (a, b) = (3.0 * (1.0 - t) * (1.0 - t) * t, 3.0 * (1.0 - t) * t * t);
                let rest = (p - start) - (end - start) * (t * t * t);
                (aa, ab, bb, ap, bp) = (aa + a * a, ab + a * b, bb + b * b, ap + rest * a, bp + rest * b);
            }
            let scale = 1.0 / (aa * bb - ab * ab);
            let cubic =
                CubicBez::new(start, start + (ap * bb - bp * ab) * scale, start + (bp * aa - ap * ab) * scale, end);
            let (derivative, mut previous, mut near) = (cubic.deriv(), 0.0, true);
            for (p, t) in &mut self.targets {
                let velocity = derivative.eval(*t).to_vec2();
                *t = (*t + (*p - cubic.eval(*t)).dot(velocity) / velocity.hypot2()).max(previous).min(1.0);
                near &= cubic.eval(*t).distance(*p) <= self.tolerance * 0.9 && *t - previous < 0.125;
                previous = *t;
            }
            if near {
                return Some(cubic);
            }
        }
        None
    }

    /// Covers a run without corners, taking the longest fit that bisection finds each time.
    fn run(&mut self, mut points: &[Point]) {
        while points.len() > 1 {
            let (mut good, mut bad, mut best) = (1, points.len().min(LONGEST_RUN), None);
            let mut trial = bad - 1;
            while trial > good {
                let part = &points[..=trial];
                match if self.is_straight(part) { Some(None) } else { self.cubic(part).map(Some) } {
                    Some(fit) => (good, best) = (trial, fit),
                    None => bad = trial,
                }
                trial = (good + bad) / 2;
            }
            match best {
                Some(cubic) => self.out.curve_to(cubic.p1, cubic.p2, cubic.p3),
                None => self.out.line_to(points[good]),
            }
            points = &points[good..];
        }
    }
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
        // Where the outline passes along the same points twice, both passes must be fitted alike, or cracks open
        // between them. So a run also ends where such a stretch does.
        let key = |p: &Point| [p.x.to_bits(), p.y.to_bits()];
        let mut sorted: Vec<_> = polygon[1..].iter().map(key).collect();
        sorted.sort_unstable();
        let passes = |p| sorted.partition_point(|&k| k <= key(p)) - sorted.partition_point(|&k| k < key(p));
        let passes: Vec<_> = polygon.iter().map(passes).collect();
        let mut start = 0;
        for i in 1..polygon.len() {
            let is_corner =
                |next: &Point| (polygon[i] - polygon[i - 1]).normalize().dot((*next - polygon[i]).normalize()) < 0.7;
            if polygon.get(i + 1).is_none_or(is_corner) || passes[i] > passes[i - 1].min(passes[i + 1]) {
                self.run(&polygon[start..=i]);
                start = i;
            }
        }
        self.out.close_path();
        self.polygon = polygon;
    }
}
