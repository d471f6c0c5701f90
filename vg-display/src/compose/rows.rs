//! The rows that one layer puts on the screen.
//!
//! A *line* of the image is what comes to lie along a row of the screen: a row, or a column if it is turned by a
//! quarter. Lines are mixed into one first, and that is then stretched along the row.

use super::axis::{Axis, Stretch};
use crate::buffer::Buffer;
use crate::error::{Result, zeroed};
use crate::picture::Placed;
use crate::pixel::{join_rounded, spread};
use std::ops::Range;

pub(super) struct Rows<'a> {
    pub(super) layer: &'a Placed,
    /// The part of the screen that the layer covers.
    pub(super) columns: Range<usize>,
    pub(super) rows: Range<usize>,
    across: Axis,
    down: Axis,
    is_stretched: bool,
    sums: Vec<[u32; 2]>,
    line: Vec<u32>,
    row: Vec<u32>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(layer: &'a Placed, screen: (u32, u32)) -> Result<Self> {
        let Placed { crop, destination, orientation, .. } = layer;
        let [columns, rows] = destination.within(screen);
        let [x_is_reversed, y_is_reversed] = orientation.reversals();
        let mut sources = [((crop.x, crop.width), x_is_reversed), ((crop.y, crop.height), y_is_reversed)];
        if orientation.is_transposed() {
            sources.reverse();
        }
        let stretch = |(source, is_reversed), destination| Stretch { source, destination, is_reversed };
        let across = Axis::new(&stretch(sources[0], (destination.x, destination.width)), columns.clone())?;
        let down = Axis::new(&stretch(sources[1], (destination.y, destination.height)), rows.clone())?;
        Ok(Self {
            layer,
            is_stretched: !across.is_copy(),
            sums: zeroed(across.used.len())?,
            line: zeroed(across.used.len())?,
            row: zeroed(columns.len())?,
            columns,
            rows,
            across,
            down,
        })
    }

    /// The pixels for the layer's columns of row `y` of the screen.
    pub(super) fn at(&mut self, y: usize) -> &[u32] {
        let buffer = self.layer.frame.buffer();
        let is_transposed = self.layer.orientation.is_transposed();
        let used = self.across.used.clone();
        let (first, weights) = self.down.taps(y - self.rows.start);
        let line = if weights.len() == 1 && !is_transposed {
            &buffer.row(first)[used.clone()]
        } else {
            self.sums.fill([0; 2]);
            for (line, &weight) in (first..).zip(weights) {
                add_line(&mut self.sums, buffer, line, used.clone(), is_transposed, weight);
            }
            self.line.iter_mut().zip(&self.sums).for_each(|(word, &sum)| *word = join_rounded(sum));
            &self.line
        };
        if !self.is_stretched {
            return line;
        }
        for (index, word) in self.row.iter_mut().enumerate() {
            let (first, weights) = self.across.taps(index);
            let mut sum = [0; 2];
            line[first - used.start..].iter().zip(weights).for_each(|(&word, &weight)| add(&mut sum, word, weight));
            *word = join_rounded(sum);
        }
        &self.row
    }
}

fn add_line(sums: &mut [[u32; 2]], buffer: &Buffer, line: usize, used: Range<usize>, is_column: bool, weight: u32) {
    if is_column {
        let column = buffer.words()[used.start * buffer.stride + line..].iter().step_by(buffer.stride);
        sums.iter_mut().zip(column).for_each(|(sum, &word)| add(sum, word, weight));
    } else {
        sums.iter_mut().zip(&buffer.row(line)[used]).for_each(|(sum, &word)| add(sum, word, weight));
    }
}

#[inline]
fn add(sum: &mut [u32; 2], word: u32, weight: u32) {
    let [even, odd] = spread(word);
    sum[0] += even * weight;
    sum[1] += odd * weight;
}
