//! Builds and copies paths with an error, and no abort, if memory runs out.

use super::Path;
use crate::memory::{Fallible, collect, reserve};
use crate::{Arc, Element, Point};

impl Path {
    /// Makes room for so many more `elements` and `points`.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, elements: usize, points: usize) -> Fallible {
        reserve(&mut self.verbs, elements)?;
        reserve(&mut self.points, points)
    }

    /// As [`Self::push`].
    #[doc(hidden)]
    #[inline(always)]
    pub fn try_push(&mut self, element: Element) -> Fallible {
        let points = match element {
            Element::Close => 0,
            Element::MoveTo(_) | Element::LineTo(_) => 1,
            Element::ConicTo(..) => {
                reserve(&mut self.weights, 1)?;
                2
            }
            Element::CubicTo(..) => 3,
        };
        // An empty path may get a move first.
        let moves = usize::from(self.is_empty());
        self.reserve(moves + 1, moves + points)?;
        self.push(element);
        Ok(())
    }

    /// As [`Self::arc_to`].
    pub(crate) fn try_arc_to(&mut self, arc: Arc, to: Point) -> Fallible {
        let mut result = Ok(());
        arc.elements(self.current, to, |element| result = result.and_then(|()| self.try_push(element)));
        result
    }

    /// A copy that takes only the memory that it needs.
    #[doc(hidden)]
    pub fn try_clone(&self) -> Fallible<Self> {
        Ok(Self {
            verbs: collect(self.verbs.iter().copied())?,
            points: collect(self.points.iter().copied())?,
            weights: collect(self.weights.iter().copied())?,
            ..*self
        })
    }
}
