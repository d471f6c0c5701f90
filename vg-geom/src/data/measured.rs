//! Measures ranges of segments, for `vgPathLength`, `vgPointAlongPath` and `vgPathBounds`.

use super::resolve::ReferencePoints;
use super::{LANDMARK_STEP, PathData, PathDataError};
use crate::memory::{Fallible, push};
use crate::{Element, Measure, Path, Rect, SegmentKind};
use alloc::vec::Vec;
use core::ops::Range;

/// What earlier questions have found out about a path. Appending to the path outdates none of it.
#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    /// The reference points at the end of each step of segments, as far as they were needed.
    references: Vec<ReferencePoints>,
    /// The segments that were measured last.
    last: Option<(Range<usize>, Measure)>,
    /// The bounds of the first so many segments.
    bounds: Option<(usize, Rect)>,
}

/// It is no part of a path's value.
impl PartialEq for Memo {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Memo {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.references.clear();
        self.last = None;
        self.bounds = None;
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
        let path = self.part(segments)?;
        Ok(Measure::with_room(path.len())?.along(&path))
    }

    /// The geometry of a range of segments, from the point at which the one before ends.
    fn part(&self, segments: Range<usize>) -> Result<Path, PathDataError> {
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
        Ok(path)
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

    /// The [bounds](Path::bounds) of the geometry. Until the path is modified, asking again costs only the segments
    /// that were appended meanwhile.
    pub fn measured_bounds(&mut self) -> Result<Option<Rect>, PathDataError> {
        let count = self.commands.len();
        let bounds = if let Some((known, bounds)) = self.memo.bounds {
            self.find_landmarks(known / LANDMARK_STEP)?;
            Some(self.part(known..count)?.bounds().map_or(bounds, |added| bounds.union(added)))
        } else {
            let mut path = Path::new();
            self.try_write_path(&mut path)?;
            path.bounds()
        };
        self.memo.bounds = bounds.map(|bounds| (count, bounds));
        Ok(bounds)
    }

    /// Brings the memo up to date for `segments` that were modified.
    pub(super) fn note_modified(&mut self, segments: Range<usize>) {
        self.memo.last.take_if(|(last, _)| last.end > segments.start);
        self.memo.bounds.take_if(|(known, _)| *known > segments.start);

        // A landmark after the segments that is as it was vouches for all later ones. One of the first two is,
        // unless the path is relative or a subpath's start has moved.
        let end = (segments.end / LANDMARK_STEP + 2).min(self.memo.references.len());
        for step in segments.start / LANDMARK_STEP..end {
            let reached = self.references_after(step);
            let is_past = (step + 1) * LANDMARK_STEP >= segments.end;
            if core::mem::replace(&mut self.memo.references[step], reached) == reached && is_past {
                return;
            }
        }
        self.memo.references.truncate(end);
    }

    /// The reference points at the end of step number `step`, whose start is a known landmark.
    fn references_after(&self, step: usize) -> ReferencePoints {
        let (step, references) = self.memo.landmark_near(step);
        let mut segments = self.resolved_from(step, references);
        segments.nth(LANDMARK_STEP - 1);
        segments.references
    }

    /// Notes the reference points of each landmark up to number `last`.
    fn find_landmarks(&mut self, last: usize) -> Fallible {
        while self.memo.references.len() < last {
            let reached = self.references_after(self.memo.references.len());
            push(&mut self.memo.references, reached)?;
        }
        Ok(())
    }
}
