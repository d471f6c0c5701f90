//! Clipping that keeps every winding number inside a rectangle, so that later stages see only small coordinates.

#[cfg(not(feature = "std"))]
use crate::Float;
use crate::{LineSink, Point, Rect, chords::Chords, sink::send_chords};

/// The x at which the line through `a` and `b` reaches `y`.
fn x_at(a: Point, b: Point, y: f64) -> f64 {
    // Kahan's determinant keeps the line's offset exact even when both ends are very far away.
    let product = b.x * a.y;
    let offset = a.x.mul_add(b.y, -product) - b.x.mul_add(a.y, -product);
    ((offset + y * (b.x - a.x)) / (b.y - a.y)).max(a.x.min(b.x)).min(a.x.max(b.x))
}

#[inline]
fn nearest(p: Point, rect: &Rect) -> Point {
    Point::new(p.x.max(rect.x0).min(rect.x1), p.y.max(rect.y0).min(rect.y1))
}

/// Reports the line from `from` to `to` with every part outside `rect` pressed onto its border, as up to six
/// points, both ends included. A line and its reverse give the same points.
pub fn clip_line(from: Point, to: Point, rect: &Rect, mut emit: impl FnMut(Point)) {
    let reversed = (to.y, to.x) < (from.y, from.x);
    let (low, high) = if reversed { (to, from) } else { (from, to) };
    let (mut points, mut count) = ([nearest(low, rect); 6], 1);
    let mut push = |p: Point| {
        points[count] = nearest(p, rect);
        count += 1;
    };
    if low.y < rect.y1 && high.y > rect.y0 {
        let a = if low.y < rect.y0 { Point::new(x_at(low, high, rect.y0), rect.y0) } else { low };
        let b = if high.y > rect.y1 { Point::new(x_at(low, high, rect.y1), rect.y1) } else { high };
        push(a);
        for x in if a.x < b.x { [rect.x0, rect.x1] } else { [rect.x1, rect.x0] } {
            if (a.x < x) != (b.x < x) {
                let y = x_at(Point::new(low.y, low.x), Point::new(high.y, high.x), x);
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

/// Where the line from `from` to `to` enters and leaves `rect`, if it passes through.
#[cold]
pub fn passage(from: Point, to: Point, rect: &Rect) -> impl Iterator<Item = Point> + use<> {
    let (mut last, mut found) = (None::<Point>, None);
    clip_line(from, to, rect, |p| {
        if let Some(last) = last.replace(p)
            && (last.x != p.x || (rect.x0 < p.x && p.x < rect.x1))
            && (last.y != p.y || (rect.y0 < p.y && p.y < rect.y1))
            && last != p
        {
            found = Some([found.map_or(last, |[first, _]: [Point; 2]| first), p]);
        }
    });
    found.into_iter().flatten()
}

/// Closes each polyline and clips it to a rectangle on its way to another sink.
#[derive(Debug)]
pub struct ClippedSink<'a, S> {
    sink: &'a mut S,
    rect: Rect,
    start: Point,
    at: Point,
    inside: bool,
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

    #[cold]
    fn cut(&mut self, to: Point) {
        let rect = self.rect;
        clip_line(self.at, to, &rect, |p| {
            let Point { x, y } = self.sent;
            if self.held.is_some_and(|held| !((x == held.x && x == p.x) || (y == held.y && y == p.y))) {
                self.release();
            }
            self.held = Some(p);
        });
        if self.holds(to) {
            self.release();
        }
    }

    #[inline]
    fn release(&mut self) {
        if let Some(held) = self.held.take().filter(|&held| held != self.sent) {
            self.sent = held;
            self.sink.line_to(held);
        }
    }
}

impl<S: LineSink> LineSink for ClippedSink<'_, S> {
    #[inline]
    fn move_to(&mut self, to: Point) {
        (self.start, self.at, self.inside, self.sent) = (to, to, self.holds(to), nearest(to, &self.rect));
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
        (self.at, self.inside) = (to, inside);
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
