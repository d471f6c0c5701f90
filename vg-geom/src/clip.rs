//! Clipping that keeps every winding number inside a rectangle, so that later stages see only small coordinates.
//!
//! What lies outside is not dropped but projected: each point moves to the nearest one of the rectangle.
//!
//! ```text
//!             b
//!            ╱ ╲
//!     ┌─────╱───╲─────┐        ┌─────●━━━●─────┐
//!     │    ╱     ╲    │   →    │    ╱     ╲    │
//!     │   a───────c   │        │   a───────c   │
//!     └───────────────┘        └───────────────┘
//! ```
//!
//! No point crosses the inside on its way, so a closed polygon winds round each inner point as often as before. The
//! projection of a line bends only where the line crosses one of the four lines that bound the rectangle.

#[cfg(not(feature = "std"))]
use crate::Float;
use crate::{LineSink, Point, Rect, chords::Chords, sink::send_chords};

/// The x at which the line through `a` and `b` reaches `y`.
fn x_at(a: Point, b: Point, y: f64) -> f64 {
    // Kahan's determinant keeps the line's offset exact even when both ends are very far away.
    let product = b.x * a.y;
    let offset = a.x.mul_add(b.y, -product) - b.x.mul_add(a.y, -product);
    let x = (offset + y * (b.x - a.x)) / (b.y - a.y);
    // Rounding must not take it past either end.
    x.max(a.x.min(b.x)).min(a.x.max(b.x))
}

/// The y at which the line through `a` and `b` reaches `x`.
fn y_at(a: Point, b: Point, x: f64) -> f64 {
    x_at(Point::new(a.y, a.x), Point::new(b.y, b.x), x)
}

/// The point of `rect` that is nearest to `p`.
#[inline]
fn nearest(p: Point, rect: &Rect) -> Point {
    Point::new(p.x.max(rect.x0).min(rect.x1), p.y.max(rect.y0).min(rect.y1))
}

/// A line's two ends, and a crossing with each of the four lines that bound a rectangle.
const MOST_POINTS: usize = 2 + 4;

/// Reports the line from `from` to `to` with every part outside `rect` projected onto its border, as up to six
/// points, both ends included. A line and its reverse give the same points.
pub fn clip_line(from: Point, to: Point, rect: &Rect, mut emit: impl FnMut(Point)) {
    // The line is always worked out upwards, so that its reverse rounds alike.
    let reversed = (to.y, to.x) < (from.y, from.x);
    let (low, high) = if reversed { (to, from) } else { (from, to) };
    let mut points = [nearest(low, rect); MOST_POINTS];
    let mut count = 1;
    let mut push = |p: Point| {
        points[count] = nearest(p, rect);
        count += 1;
    };
    if low.y < rect.y1 && high.y > rect.y0 {
        // The part from `a` to `b` lies between the bottom and the top.
        let a = if low.y < rect.y0 { Point::new(x_at(low, high, rect.y0), rect.y0) } else { low };
        let b = if high.y > rect.y1 { Point::new(x_at(low, high, rect.y1), rect.y1) } else { high };
        push(a);
        let sides_in_order = if a.x < b.x { [rect.x0, rect.x1] } else { [rect.x1, rect.x0] };
        for x in sides_in_order {
            if (a.x < x) != (b.x < x) {
                let y = y_at(low, high, x);
                push(Point::new(x, y.max(a.y).min(b.y)));
            }
        }
        push(b);
    }
    push(high);
    let points = &mut points[..count];
    if reversed {
        points.reverse();
    }
    points.iter().for_each(|&p| emit(p));
}

/// Whether the line between two points of `rect` has a length and does not run along the border.
fn runs_inside(a: Point, b: Point, rect: &Rect) -> bool {
    let is_off_the_sides = a.x != b.x || (rect.x0 < b.x && b.x < rect.x1);
    let is_off_top_and_bottom = a.y != b.y || (rect.y0 < b.y && b.y < rect.y1);
    is_off_the_sides && is_off_top_and_bottom && a != b
}

/// The first and the last point of the line from `from` to `to` that lie in `rect`, or nothing if the line does not
/// pass through its inside.
#[cold]
pub fn passage(from: Point, to: Point, rect: &Rect) -> impl Iterator<Item = Point> + use<> {
    let mut previous = None;
    let mut ends: Option<[Point; 2]> = None;
    clip_line(from, to, rect, |p| {
        if let Some(previous) = previous
            && runs_inside(previous, p, rect)
        {
            let entry = ends.map_or(previous, |[entry, _]| entry);
            ends = Some([entry, p]);
        }
        previous = Some(p);
    });
    ends.into_iter().flatten()
}

/// Clips closed polylines to a rectangle on their way to another sink.
///
/// What lies outside is projected onto the border, so the result fills the same inside under either fill rule.
#[derive(Debug)]
pub struct ClippedSink<'a, S> {
    sink: &'a mut S,
    rect: Rect,
    /// The polyline's first point, before clipping.
    start: Point,
    /// Its latest point, before clipping.
    at: Point,
    /// Whether `rect` holds `at`.
    inside: bool,
    /// The latest point that `sink` has received.
    sent: Point,
    /// The end of a line along the border, which waits in case more follow. What is out of sight then costs one line.
    held: Option<Point>,
}

impl<'a, S: LineSink> ClippedSink<'a, S> {
    /// Clips to `rect`. The caller closes every polyline.
    pub fn new(sink: &'a mut S, rect: Rect) -> Self {
        Self { sink, rect, start: Point::ZERO, at: Point::ZERO, inside: false, sent: Point::ZERO, held: None }
    }

    #[inline]
    fn holds(&self, p: Point) -> bool {
        (p.x >= self.rect.x0) & (p.x <= self.rect.x1) & (p.y >= self.rect.y0) & (p.y <= self.rect.y1)
    }

    /// Follows a line that has an end outside.
    #[cold]
    fn cut(&mut self, to: Point) {
        let rect = self.rect;
        clip_line(self.at, to, &rect, |p| {
            if let Some(held) = self.held
                && !are_on_one_axis(self.sent, held, p)
            {
                self.release();
            }
            self.held = Some(p);
        });
        if self.holds(to) {
            self.release();
        }
    }

    /// Sends the point that waits, if there is one.
    #[inline]
    fn release(&mut self) {
        if let Some(held) = self.held.take()
            && held != self.sent
        {
            self.sent = held;
            self.sink.line_to(held);
        }
    }
}

/// Whether three points lie on one vertical or horizontal line, so that a fill is the same without the middle one.
fn are_on_one_axis(a: Point, b: Point, c: Point) -> bool {
    (a.x == b.x && a.x == c.x) || (a.y == b.y && a.y == c.y)
}

impl<S: LineSink> LineSink for ClippedSink<'_, S> {
    #[inline]
    fn move_to(&mut self, to: Point) {
        self.start = to;
        self.at = to;
        self.inside = self.holds(to);
        self.sent = nearest(to, &self.rect);
        self.sink.move_to(self.sent);
    }

    #[inline]
    fn line_to(&mut self, to: Point) {
        let inside = self.holds(to);
        if inside & self.inside {
            self.sent = to;
            self.sink.line_to(to);
        } else {
            self.cut(to);
        }
        self.at = to;
        self.inside = inside;
    }

    #[inline]
    fn follow_chords(&mut self, chords: &Chords) {
        // The curve alone decides, so that shapes which share it get the same points.
        if self.inside && self.rect.contains_rect(chords.hull()) {
            self.sink.follow_chords(chords);
            self.at = chords.end();
            self.sent = chords.end();
        } else {
            send_chords(chords, self);
        }
    }

    #[inline]
    fn close(&mut self) {
        if self.at != self.start {
            self.line_to(self.start);
        }
        self.release();
        self.sink.close();
    }
}
