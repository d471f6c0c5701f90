//! The standard path format (sections 8.5 and 8.6 of the specification).
//!
//! This file stores and edits the commands and their coordinates. [`resolve`] reads them as geometry, and [`derived`]
//! makes new paths from them by transformation and interpolation. [`measured`] answers for their lengths and bounds.
//!
//! Segments differ in their number of coordinates, and may be relative to the one before. So that finding one does not
//! cost all before it, the state at every [`LANDMARK_STEP`]-th segment, a *landmark*, is kept.

mod derived;
mod measured;
mod resolve;

#[cfg(not(feature = "std"))]
use crate::Float;
use crate::memory::{OutOfMemory, reserve};
use crate::{Command, MAX_SEGMENTS};
use alloc::vec::Vec;
use core::ops::Range;
use measured::Memo;

/// Segments from one landmark to the next.
const LANDMARK_STEP: usize = 32;

/// The type in which a [`PathData`] holds its coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Datatype {
    I8,
    I16,
    I32,
    F32,
}

/// Why a [`PathData`] refused a change. It is left as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PathDataError {
    /// The path would pass [`MAX_SEGMENTS`], or memory ran out.
    #[error("a path is limited to {MAX_SEGMENTS} segments and the memory at hand")]
    TooManySegments,
    /// The coordinates are not as many as the segments take.
    #[error("the number of coordinates does not match the segments")]
    CoordinateCount,
    /// A range of segments reaches past the path's end.
    #[error("the segments lie outside the path")]
    OutOfRange,
    /// Two paths differ in their kinds of segment, so nothing lies between them.
    #[error("the paths have different kinds of segment")]
    Incompatible,
    /// A shape's size is not positive, or it has no points.
    #[error("the shape is empty")]
    EmptyShape,
}

/// A path as OpenVG stores it: relative, smooth and axis-aligned segments stay what they are, so that they can be
/// edited by index. [`Self::to_path`] gives the geometry.
#[derive(Clone, Debug, PartialEq)]
pub struct PathData {
    datatype: Datatype,
    scale: f32,
    bias: f32,
    commands: Vec<Command>,
    /// With scale and bias applied. There are exactly as many as the commands take.
    values: Vec<f32>,
    /// For each whole step of segments, the number of values up to its end.
    landmarks: Vec<u32>,
    memo: Memo,
}

#[doc(hidden)]
impl From<OutOfMemory> for PathDataError {
    fn from(_: OutOfMemory) -> Self {
        Self::TooManySegments
    }
}

/// How many coordinates `commands` take in all.
#[inline]
fn coordinate_count(commands: &[Command]) -> usize {
    commands.iter().map(|command| command.coordinate_count()).sum()
}

impl Default for PathData {
    fn default() -> Self {
        Self::new(Datatype::F32, 1.0, 0.0)
    }
}

impl PathData {
    /// An empty path in which a raw coordinate v means `scale`·v + `bias`.
    pub fn new(datatype: Datatype, scale: f32, bias: f32) -> Self {
        Self {
            datatype,
            scale,
            bias,
            commands: Vec::new(),
            values: Vec::new(),
            landmarks: Vec::new(),
            memo: Memo::default(),
        }
    }

    /// The type of the raw coordinates.
    pub fn datatype(&self) -> Datatype {
        self.datatype
    }

    /// The scale and the bias.
    pub fn scale_and_bias(&self) -> (f32, f32) {
        (self.scale, self.bias)
    }

    /// The segments.
    pub fn commands(&self) -> &[Command] {
        &self.commands
    }

    /// The coordinates, with scale and bias applied.
    pub fn coordinates(&self) -> &[f32] {
        &self.values
    }

    /// Removes all segments.
    #[inline]
    pub fn clear(&mut self) {
        self.commands.clear();
        self.values.clear();
        self.landmarks.clear();
        self.memo.clear();
    }

    /// Becomes what [`Self::new`] gives, and keeps the memory.
    #[inline]
    pub fn reset(&mut self, datatype: Datatype, scale: f32, bias: f32) {
        self.clear();
        self.datatype = datatype;
        self.scale = scale;
        self.bias = bias;
    }

    /// The bytes that the path has allocated.
    #[inline]
    pub fn memory(&self) -> usize {
        self.commands.capacity() * size_of::<Command>()
            + self.values.capacity() * size_of::<f32>()
            + self.landmarks.capacity() * size_of::<u32>()
            + self.memo.memory()
    }

    /// Takes a raw coordinate to user space.
    fn decoder(&self) -> impl Fn(f64) -> f32 + use<> {
        let scale = f64::from(self.scale);
        let bias = f64::from(self.bias);
        move |raw| (raw * scale + bias) as f32
    }

    /// Takes a coordinate in user space to the nearest raw one. Halves round up, and the casts saturate.
    fn encoder(&self) -> impl Fn(f64) -> f64 + use<> {
        let datatype = self.datatype;
        let scale = f64::from(self.scale);
        let bias = f64::from(self.bias);
        move |value| {
            let raw = (value - bias) / scale;
            match datatype {
                Datatype::I8 => ((raw + 0.5).floor() as i8).into(),
                Datatype::I16 => ((raw + 0.5).floor() as i16).into(),
                Datatype::I32 => ((raw + 0.5).floor() as i32).into(),
                Datatype::F32 => raw,
            }
        }
    }

    fn extend(&mut self, commands: &[Command], raw: impl ExactSizeIterator<Item = f64>) -> Result<(), PathDataError> {
        if coordinate_count(commands) != raw.len() {
            return Err(PathDataError::CoordinateCount);
        }
        if self.commands.len() + commands.len() > MAX_SEGMENTS {
            return Err(PathDataError::TooManySegments);
        }
        // No list changes until all have room.
        reserve(&mut self.commands, commands.len())?;
        reserve(&mut self.values, raw.len())?;
        let new_landmarks = (self.commands.len() + commands.len()) / LANDMARK_STEP - self.landmarks.len();
        reserve(&mut self.landmarks, new_landmarks)?;
        self.commands.extend_from_slice(commands);
        self.values.extend(raw.map(self.decoder()));
        for _ in 0..new_landmarks {
            let step = self.landmarks.len();
            let count = coordinate_count(&self.commands[step * LANDMARK_STEP..][..LANDMARK_STEP]);
            self.landmarks.push((self.values_before_step(step) + count) as u32);
        }
        Ok(())
    }

    /// How many values the segments before landmark number `step` take.
    #[inline]
    fn values_before_step(&self, step: usize) -> usize {
        step.checked_sub(1).map_or(0, |last| self.landmarks[last] as usize)
    }

    /// Appends segments with raw coordinates, to which scale and bias are applied.
    pub fn append_raw<T: Copy + Into<f64>>(&mut self, commands: &[Command], raw: &[T]) -> Result<(), PathDataError> {
        self.extend(commands, raw.iter().map(|&v| v.into()))
    }

    /// Appends segments with coordinates in user space, each rounded to the nearest that the datatype can hold.
    pub fn append<T: Copy + Into<f64>>(&mut self, commands: &[Command], values: &[T]) -> Result<(), PathDataError> {
        let encode = self.encoder();
        self.extend(commands, values.iter().map(|&value| encode(value.into())))
    }

    /// Where the coordinates of `segments` lie among [`Self::coordinates`].
    pub fn coordinate_range(&self, segments: Range<usize>) -> Result<Range<usize>, PathDataError> {
        let commands = self.commands.get(segments.clone()).ok_or(PathDataError::OutOfRange)?;
        let step = segments.start / LANDMARK_STEP;
        let since_landmark = &self.commands[step * LANDMARK_STEP..segments.start];
        let start = self.values_before_step(step) + coordinate_count(since_landmark);
        Ok(start..start + coordinate_count(commands))
    }

    /// Replaces the coordinates of `segments` with raw ones.
    pub fn modify<T: Copy + Into<f64>>(&mut self, segments: Range<usize>, raw: &[T]) -> Result<(), PathDataError> {
        let range = self.coordinate_range(segments.clone())?;
        if range.len() != raw.len() {
            return Err(PathDataError::CoordinateCount);
        }
        let decode = self.decoder();
        for (value, &raw) in self.values[range].iter_mut().zip(raw) {
            *value = decode(raw.into());
        }
        self.note_modified(segments);
        Ok(())
    }
}
