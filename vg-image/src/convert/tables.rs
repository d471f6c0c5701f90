//! Copies that look each pixel up in a table, which is filled by the general formula and so gives just what that does.
//!
//! A pixel of up to 8 bits is an index itself. Between sRGB and linear light, each colour channel of a 32-bit pixel
//! depends only on its own byte and, if either format is premultiplied, on alpha.

use super::convert_word;
use crate::format::ALPHA;
use crate::{Encoding, ImageMut, ImageRef, Layout, Model, PixelFormat, zeroed};
use std::sync::OnceLock;

/// The new byte of a colour channel by its old one: for any alpha, or else for each.
type Transfer = [[u8; 256]];

/// The fewest pixels for which a table of bytes is filled, or a transfer with a row for each alpha is made. That takes
/// a millisecond, but only once.
const WORTH_A_TABLE: usize = 1 << 10;

#[expect(clippy::large_enum_variant, reason = "it lies on the stack, so that a copy cannot fail")]
pub(super) enum Table {
    /// The new word for each old one.
    Palette([u32; 256]),
    /// What each byte of an old word adds to the new one, from the lowest.
    Bytes([[u32; 256]; 4]),
    Transfer(&'static Transfer),
}

impl Table {
    /// `None` if there is none for these layouts that pays for `count` pixels.
    pub(super) fn between(from: &Layout, to: &Layout, count: usize) -> Option<Self> {
        if from.bits <= 8 && from != to && count >= 4 << from.bits {
            let mut palette = [0; 256];
            (0..1 << from.bits).zip(&mut palette).for_each(|(old, new)| *new = convert_word(old, from, to));
            return Some(Self::Palette(palette));
        }
        let has_bytes = |layout: &Layout| layout.model == Model::Color && layout.bits == 32;
        let changes_space = has_bytes(from) && has_bytes(to) && from.encoding.linear != to.encoding.linear;
        match changes_space.then(|| transfer(from.encoding, to.encoding, count)).flatten()? {
            [row] if count >= WORTH_A_TABLE => Some(Self::of_bytes(row, from, to)),
            rows => Some(Self::Transfer(rows)),
        }
    }

    fn of_bytes(row: &[u8; 256], from: &Layout, to: &Layout) -> Self {
        let mut tables = [[0; 256]; 4];
        let keeps_alpha = from.widths[ALPHA] > 0 && to.widths[ALPHA] > 0;
        for channel in 0..4 {
            for (old, new) in (0..=u8::MAX).zip(&mut tables[from.shifts[channel] as usize / 8]) {
                let byte = match channel {
                    ALPHA if keeps_alpha => old,
                    ALPHA => u8::MAX,
                    _ => row[usize::from(old)],
                };
                *new = u32::from(byte) << to.shifts[channel];
            }
        }
        Self::Bytes(tables)
    }

    /// Copies `source`, whose layout and that of `target` are those that the table is between.
    pub(super) fn copy(&self, source: ImageRef<'_>, target: &mut ImageMut<'_>) {
        match self {
            Self::Palette(palette) => target.map_rows(source, |words, _, _| {
                words.iter_mut().for_each(|word| *word = palette[*word as u8 as usize]);
            }),
            Self::Bytes(tables) => map_words(source, target, |old| {
                tables.iter().zip(old.to_le_bytes()).map(|(table, byte)| table[usize::from(byte)]).sum()
            }),
            Self::Transfer(rows) => {
                let (from, to) = (source.format().layout(), target.format().layout());
                // Where there is no alpha, there are eight bits of padding in its place.
                let (old_padding, new_padding) = (from.padding(), to.padding());
                let (old_shifts, new_shifts) = (from.shifts, to.shifts);
                let last_row = rows.len() - 1;
                map_words(source, target, |old| {
                    let byte = |channel: usize| ((old | old_padding) >> old_shifts[channel]) as u8;
                    let row = &rows[usize::from(byte(ALPHA)) & last_row];
                    let color = |channel: usize| u32::from(row[usize::from(byte(channel))]) << new_shifts[channel];
                    color(0) | color(1) | color(2) | u32::from(byte(ALPHA)) << new_shifts[ALPHA] | new_padding
                });
            }
        }
    }
}

/// Copies between images of 32-bit pixels. With no buffer between the two, the look-ups hide the wait for memory.
#[inline(always)]
fn map_words(source: ImageRef<'_>, target: &mut ImageMut<'_>, convert: impl Fn(u32) -> u32) {
    let width = source.width().min(target.width()) as usize;
    for y in 0..source.height().min(target.height()) {
        let from = source.bytes[source.frame.locate(0, y, width).0].as_chunks().0;
        let to = target.bytes[target.frame.locate(0, y, width).0].as_chunks_mut().0;
        for (&old, new) in from.iter().zip(to) {
            *new = convert(u32::from_ne_bytes(old)).to_ne_bytes();
        }
    }
}

/// `None` if it would not pay, or if there is no memory for it.
fn transfer(from: Encoding, to: Encoding, count: usize) -> Option<&'static Transfer> {
    static TABLES: [OnceLock<Vec<[u8; 256]>>; 8] = [const { OnceLock::new() }; 8];
    let table =
        &TABLES[4 * usize::from(to.linear) + 2 * usize::from(from.premultiplied) + usize::from(to.premultiplied)];
    if let Some(rows) = table.get() {
        return Some(rows);
    }
    let needs_alpha = from.premultiplied || to.premultiplied;
    if needs_alpha && count < WORTH_A_TABLE {
        return None;
    }
    let mut rows: Vec<[u8; 256]> = zeroed(if needs_alpha { 256 } else { 1 }).ok()?;
    let [from, to] = [from, to].map(|encoding| PixelFormat::canonical(encoding).layout());
    for (alpha, row) in (0..).zip(&mut rows) {
        (0..).zip(row).for_each(|(red, new)| *new = convert_word(red | alpha << 24, from, to) as u8);
    }
    Some(table.get_or_init(|| rows))
}
