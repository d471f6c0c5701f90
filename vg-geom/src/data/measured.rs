//! Measures ranges of segments, for `vgPathLength` and `vgPointAlongPath`.

use super::resolve::ReferencePoints;
use super::{LANDMARK_STEP, PathData, PathDataError};
use crate::memory::{Fallible, push};
use crate::{Element, Measure, Path, SegmentKind};
use alloc::vec::Vec;
use core::ops::Range;

/// What earlier questions have found out about a path. Appending to the path outdates none of it.
#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    /// The reference points at the end of each step of segments, as far as they were needed.
    references: Vec<ReferencePoints>,
    /// The segments that were measured last.
    last: Option<(Range<usize>, Measure)>,
}

/// It is no part of a path's value.
impl PartialEq for Memo {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Memo {
    /// Drops what depends on the segment at `index`, or on a later one.
    #[inline]
    pub(super) fn forget_from(&mut self, index: usize) {
        self.references.truncate(index / LANDMARK_STEP);
        self.last.take_if(|(segments, _)| index == 0 || segments.end > index);
    }

    /// The bytes that it has allocated.
    #[inline]
    pub(super) fn memory(&self) -> usize {
        let measure = self.last.as_ref().map_or(0, |(_, measure)| measure.memory());
        self.references.capacity() * size_of::<ReferencePoints>() + measure
    }

    /// The last known landmark up to number `step`, and its reference points.
    fn landmark_near(&self, step: usize) -> (usize, ReferencePoints) {
        let known = step.min(self.references.len());
        (known, self.references[..known].last().copied().unwrap_or_default())
    }
}

impl PathData {
    /// Measures a range of segments.
    pub fn measure(&self, segments: Range<usize>) -> Result<Measure, PathDataError> {
        if self.commands.get(segments.clone()).is_none() {
            return Err(PathDataError::OutOfRange);
        }
        let (step, references) = self.memo.landmark_near(segments.start / LANDMARK_STEP);
        let skipped = segments.start - step * LANDMARK_STEP;
        let mut path = Path::new();
        for segment in self.resolved_from(step, references).skip(skipped).take(segments.len()) {
            if path.is_empty() {
                path.try_push(Element::MoveTo(segment.from))?;
            }
            if segment.command.kind == SegmentKind::Close {
                // The subpath may have started before the range does.
                path.try_push(Element::LineTo(segment.to))?;
            } else {
                segment.append_to(&mut path)?;
            }
        }
        Ok(Measure::with_room(path.len())?.along(&path))
    }

    /// As [`Self::measure`], for many questions about one path. Until the path is modified, the same segments cost
    /// nothing to measure again, and others cost nothing for the segments before them.
    pub fn measured(&mut self, segments: Range<usize>) -> Result<&Measure, PathDataError> {
        let measure = match self.memo.last.take() {
            Some((last, measure)) if last == segments => measure,
            _ => {
                self.find_landmarks(segments.start.min(self.commands.len()) / LANDMARK_STEP)?;
                self.measure(segments.clone())?
            }
        };
        Ok(&self.memo.last.insert((segments, measure)).1)
    }

    /// Notes the reference points of each landmark up to number `last`.
    fn find_landmarks(&mut self, last: usize) -> Fallible {
        while self.memo.references.len() < last {
            let (step, references) = self.memo.landmark_near(last);
            let mut segments = self.resolved_from(step, references);
            segments.nth(LANDMARK_STEP - 1);
            let reached = segments.references;
            push(&mut self.memo.references, reached)?;
        }
        Ok(())
    }
}
