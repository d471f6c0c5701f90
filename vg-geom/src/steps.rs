//! A path as whole subpaths, with what its elements leave implicit spelt out.
//!
//! Each subpath is reported as a beginning, any number of segments, and an end. A segment that follows a close, or
//! that no move precedes, begins a subpath where it starts. A close with no subpath to end is dropped.

use crate::{Element, Point, Segment};

/// What [`steps`] reports of a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// A subpath begins here.
    Begin(Point),
    /// The subpath's next segment. A close counts as a line, even one of no length.
    Segment(Segment),
    /// The subpath is over.
    End {
        /// Whether it ended with a close.
        closed: bool,
    },
}

/// Walks a path as whole subpaths of self-contained segments.
#[inline]
pub fn steps(path: impl IntoIterator<Item: Into<Element>>, mut visit: impl FnMut(Step)) {
    let mut start = Point::ZERO;
    let mut at = start;
    let mut is_open = false;
    for element in path {
        let element = element.into();
        let segment = match element {
            Element::MoveTo(to) => {
                if is_open {
                    visit(Step::End { closed: false });
                }
                start = to;
                at = to;
                is_open = true;
                visit(Step::Begin(to));
                continue;
            }
            Element::LineTo(a) => Segment::Line([at, a]),
            Element::ConicTo(a, b, weight) => Segment::Conic([at, a, b], weight),
            Element::CubicTo(a, b, c) => Segment::Cubic([at, a, b, c]),
            Element::Close if is_open => Segment::Line([at, start]),
            Element::Close => continue,
        };
        if !is_open {
            visit(Step::Begin(at));
        }
        visit(Step::Segment(segment));
        at = segment.end();
        is_open = !matches!(element, Element::Close);
        if !is_open {
            visit(Step::End { closed: true });
        }
    }
    if is_open {
        visit(Step::End { closed: false });
    }
}
