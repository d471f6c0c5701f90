//! Single curves: lines, conics and cubics in Bernstein form.
//!
//! With s = 1 − t, and a, b, c, d the control points:
//!
//! ```text
//!  line    s·a + t·b
//!  conic   (s²·a + 2w·s·t·b + t²·c) / (s² + 2w·s·t + t²)
//!  cubic   s³·a + 3s²t·b + 3st²·c + t³·d
//! ```
//!
//! No coefficient is negative and they sum to 1, so a curve lies within the hull of its control points.
//!
//! Evaluating and halving are written so that a curve and its reverse round alike: every sum pairs a term with its
//! mirror image, and floating-point addition commutes. Shapes that share an edge then leave no gap, so the brackets
//! in those formulas matter.

#[cfg(not(feature = "std"))]
use crate::Float;
use crate::{Element, Point, Rect, Vec2, path::hull};
use core::ops::RangeInclusive;
use kurbo::{CubicBez, ParamCurve, ParamCurveExtrema, common::solve_quadratic};

/// The weights of conics whose parameter is even enough for [`Segment::sag`]: from a quarter turn, whose weight is
/// cos 45° ≈ 0.707, to a parabola, with some slack at both ends. Halving brings any weight towards 1.
const EVEN_WEIGHTS: RangeInclusive<f64> = 0.7..=1.01;

/// Takes a cusp's parameter to one just before it: the direction is the same there, but the velocity is well above
/// its rounding error.
const JUST_BEFORE: f64 = 1.0 - 1e-6;

/// A shorter vector has no direction: its squared length nears the subnormal numbers, which start at 2·10⁻³⁰⁸.
const LEAST_LENGTH_SQUARED: f64 = 1e-300;

/// A piece of a subpath together with its start point. Its parameter runs from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Segment {
    /// A straight line.
    Line([Point; 2]),
    /// A rational quadratic and its weight; see [`Element::ConicTo`].
    Conic([Point; 3], f64),
    /// A cubic Bézier curve.
    Cubic([Point; 4]),
}

impl Segment {
    /// The control points, ends included.
    #[inline]
    pub fn points(&self) -> &[Point] {
        match self {
            Self::Line(p) => p,
            Self::Conic(p, _) => p,
            Self::Cubic(p) => p,
        }
    }

    /// The first point.
    #[inline]
    pub fn start(&self) -> Point {
        self.points()[0]
    }

    /// The last point.
    #[inline]
    pub fn end(&self) -> Point {
        match *self {
            Self::Line([_, p]) | Self::Conic([.., p], _) | Self::Cubic([.., p]) => p,
        }
    }

    /// The element that continues a path from [`Self::start`] along this segment.
    pub fn element(&self) -> Element {
        match *self {
            Self::Line([_, a]) => Element::LineTo(a),
            Self::Conic([_, a, b], weight) => Element::ConicTo(a, b, weight),
            Self::Cubic([_, a, b, c]) => Element::CubicTo(a, b, c),
        }
    }

    /// The point at parameter `t`.
    #[inline]
    pub fn at(&self, t: f64) -> Point {
        self.blend(1.0 - t, t)
    }

    /// The point at `t`, given `s` = 1 − `t`.
    #[inline(always)]
    pub(crate) fn blend(&self, s: f64, t: f64) -> Point {
        let v = Point::to_vec2;
        match *self {
            Self::Line([a, b]) => v(a) * s + v(b) * t,
            Self::Conic([a, b, c], weight) => {
                let middle = 2.0 * weight * (s * t);
                ((v(a) * (s * s) + v(c) * (t * t)) + v(b) * middle) / ((s * s + t * t) + middle)
            }
            Self::Cubic([a, b, c, d]) => {
                (v(a) * (s * s * s) + v(d) * (t * t * t)) + (v(b) * s + v(c) * t) * (3.0 * (s * t))
            }
        }
        .to_point()
    }

    /// The derivative at parameter `t`.
    #[inline(always)]
    pub fn velocity(&self, t: f64) -> Vec2 {
        let s = 1.0 - t;
        match *self {
            Self::Line([a, b]) => b - a,
            Self::Conic([a, b, c], weight) => {
                let sum = s * s + t * t + 2.0 * weight * s * t;
                (((b - a) * (s * s) + (c - b) * (t * t)) * weight + (c - a) * (s * t)) * (2.0 / (sum * sum))
            }
            Self::Cubic([a, b, c, d]) => ((b - a) * (s * s) + (c - b) * (2.0 * s * t) + (d - c) * (t * t)) * 3.0,
        }
    }

    /// The unit directions in which the segment leaves its start and reaches its end, unless it is a single point.
    #[inline]
    pub fn end_tangents(&self) -> Option<[Vec2; 2]> {
        let (start, end) = (self.start(), self.end());
        // A control point that coincides with its end gives no direction, and the next one does.
        let points = self.points();
        let first = points[1..].iter().find_map(|&p| unit(p - start))?;
        let last = match self {
            Self::Line(_) => first,
            _ => points.iter().rev().skip(1).find_map(|&p| unit(end - p))?,
        };
        Some([first, last])
    }

    /// The unit direction at `t`; at a cusp, the direction in which the curve arrives.
    pub fn tangent(&self, t: f64) -> Option<Vec2> {
        let [first, last] = self.end_tangents()?;
        Some(match t {
            ..=0.0 => first,
            1.0.. => last,
            _ => unit(self.velocity(t)).or_else(|| unit(self.velocity(t * JUST_BEFORE))).unwrap_or(first),
        })
    }

    /// The part between two parameters.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let start = if from <= 0.0 { self.start() } else { self.at(from) };
        let end = if to >= 1.0 { self.end() } else { self.at(to) };
        match *self {
            Self::Line(_) => Self::Line([start, end]),
            Self::Conic([a, b, c], weight) => {
                // The blossom of the homogeneous curve gives the new control point and all three weights.
                let basis = |u: f64, v: f64| [(1.0 - u) * (1.0 - v), weight * (u + v - 2.0 * u * v), u * v];
                let total = |u, v| basis(u, v).iter().sum::<f64>();
                let [_, toward_b, toward_c] = basis(from, to);
                let sum = total(from, to);
                let control = a + ((b - a) * toward_b + (c - a) * toward_c) / sum;
                // Rescaled so that both ends have weight 1. A parabola stays exactly one.
                let weight = if weight == 1.0 { 1.0 } else { sum / (total(from, from) * total(to, to)).sqrt() };
                Self::Conic([start, control, end], weight)
            }
            Self::Cubic([_, b, c, _]) => {
                // Hermite form: each control point lies a third of the part's velocity from its end.
                let third = (to - from) / 3.0;
                // Interpolating keeps a control point that coincides with its end exactly there.
                let first = if from <= 0.0 { start + (b - start) * to } else { start + self.velocity(from) * third };
                let second = if to >= 1.0 { end + (c - end) * (1.0 - from) } else { end - self.velocity(to) * third };
                Self::Cubic([start, first, second, end])
            }
        }
    }

    /// The two halves, bit for bit those of the reversed segment.
    pub fn halves(&self) -> [Self; 2] {
        // De Casteljau's algorithm at t = ½, for a conic in homogeneous coordinates.
        match *self {
            Self::Line([a, b]) => [Self::Line([a, a.midpoint(b)]), Self::Line([a.midpoint(b), b])],
            Self::Conic([a, b, c], weight) => {
                let toward = |p: Point| ((p.to_vec2() + b.to_vec2() * weight) / (1.0 + weight)).to_point();
                let (left, right) = (toward(a), toward(c));
                // An arc's weight is the cosine of half its sweep, so this is the half-angle formula.
                let weight = ((1.0 + weight) / 2.0).sqrt();
                let middle = left.midpoint(right);
                [Self::Conic([a, left, middle], weight), Self::Conic([middle, right, c], weight)]
            }
            Self::Cubic([a, b, c, d]) => {
                let (ab, bc, cd) = (a.midpoint(b), b.midpoint(c), c.midpoint(d));
                let (left, right) = (ab.midpoint(bc), bc.midpoint(cd));
                let middle = left.midpoint(right);
                [Self::Cubic([a, ab, left, middle]), Self::Cubic([middle, right, cd, d])]
            }
        }
    }

    /// A rectangle around the control points, and so around the curve.
    #[inline]
    pub fn control_bounds(&self) -> Rect {
        hull(self.start(), &self.points()[1..])
    }

    /// The smallest rectangle around the curve.
    pub fn bounds(&self) -> Rect {
        let ends = Rect::from_points(self.start(), self.end());
        match *self {
            Self::Line(_) => ends,
            Self::Conic([a, b, c], weight) => {
                // The extremes are the roots of the velocity's numerator, first·s² + middle·s·t + last·t².
                let first = (b - a) * weight;
                let middle = c - a;
                let last = (c - b) * weight;
                // The same in powers of t.
                let linear = middle - first * 2.0;
                let square = first - middle + last;
                let x_roots = solve_quadratic(first.x, linear.x, square.x);
                let y_roots = solve_quadratic(first.y, linear.y, square.y);
                let roots = x_roots.into_iter().chain(y_roots);
                roots.filter(|t| (0.0..1.0).contains(t)).fold(ends, |r, t| r.union_pt(self.at(t)))
            }
            Self::Cubic([a, b, c, d]) => {
                let cubic = CubicBez::new(a, b, c, d);
                cubic.extrema().iter().fold(ends, |r, &t| r.union_pt(cubic.eval(t)))
            }
        }
    }

    /// How many equal steps of the parameter keep the chords within `tolerance`, before rounding up.
    ///
    /// It is an upper bound, and infinite for a conic whose parameter is too uneven, such as an arc of well over a
    /// quarter turn. Ask that curve's [halves](Self::halves) instead.
    #[inline]
    pub fn steps_for(&self, tolerance: f64) -> f64 {
        if let Self::Line(_) = self { 1.0 } else { (self.sag() / tolerance).sqrt() }
    }

    /// The most that the curve strays from its chord: an eighth of the largest second derivative (Wang's bound).
    /// Over a step h of the parameter it is h² times that.
    #[inline(always)]
    fn sag(&self) -> f64 {
        match *self {
            Self::Line(_) => 0.0,
            // Past a quarter turn the parameter is too uneven for the bound, so the caller must halve.
            Self::Conic(_, weight) if !EVEN_WEIGHTS.contains(&weight) => f64::INFINITY,
            Self::Conic([a, b, c], weight) => (bend(a, b, c).sqrt() + (1.0 - weight).abs() * (c - a).hypot()) / 4.0,
            Self::Cubic(points) => cubic_sag_squared(points).sqrt(),
        }
    }

    /// The cubic that is nearest to the curve, and a bound on how far it strays.
    #[inline(always)]
    pub(crate) fn as_cubic(&self) -> ([Point; 4], f64) {
        let elevated = |[a, b, c]: [Point; 3], reach: f64| [a, a.lerp(b, reach), c.lerp(b, reach), c];
        match *self {
            Self::Line([a, b]) => ([a, a.lerp(b, 1.0 / 3.0), b.lerp(a, 1.0 / 3.0), b], 0.0),
            Self::Cubic(points) => (points, 0.0),
            Self::Conic(points, 1.0) => (elevated(points, 2.0 / 3.0), 0.0),
            Self::Conic([a, b, c], weight) => {
                // On a circle this is the usual 4/3·tan(θ/4) cubic, off by less than r·(1−w)³/50.
                let error = ((a - b).hypot() + (c - b).hypot()) * (1.0 - weight).powi(2) / 100.0;
                (elevated([a, b, c], 4.0 * weight / (3.0 * (1.0 + weight))), error)
            }
        }
    }

    /// Reports cubics that follow the curve within `tolerance`, halving it at most `depth` times.
    pub(crate) fn cubics(&self, tolerance: f64, depth: u32, emit: &mut impl FnMut([Point; 4])) {
        let (cubic, error) = self.as_cubic();
        if error > tolerance && depth > 0 {
            for half in self.halves() {
                half.cubics(tolerance, depth - 1, emit);
            }
        } else {
            emit(cubic);
        }
    }
}

/// The squared length of the second difference.
#[inline(always)]
fn bend(a: Point, b: Point, c: Point) -> f64 {
    ((a - b) + (c - b)).hypot2()
}

/// The square of [`Segment::sag`]. A cubic's second derivative is largest at an end, where it is six times the second
/// difference, and an eighth of six is ¾.
#[inline(always)]
pub(crate) fn cubic_sag_squared([a, b, c, d]: [Point; 4]) -> f64 {
    let (early, late) = (bend(a, b, c), bend(b, c, d));
    (if early > late { early } else { late }) * (0.75 * 0.75)
}

/// `v` scaled to length 1, if it has a direction.
#[inline]
fn unit(v: Vec2) -> Option<Vec2> {
    let square = v.hypot2();
    (square > LEAST_LENGTH_SQUARED).then(|| v / square.sqrt())
}
