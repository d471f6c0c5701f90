//! Capitals of a single stroke, so that the sheet of stages is labelled on a machine with no fonts.

use vg_api::geom::kurbo::{Affine, BezPath};

/// The height of a capital, with y pointing down from its top.
pub(super) const HEIGHT: f64 = 10.0;

/// From one letter to the next: a width of 6, and a gap.
const ADVANCE: f64 = 9.0;

/// Only the letters of the stages' names.
fn letter(letter: char) -> &'static str {
    match letter {
        'A' => "M0 10L3 0L6 10M1 7H5",
        'B' => "M0 0V10H3C7 10 7 5 3 4.7H0M3 4.7C6 4.5 6 0 3 0H0",
        'C' => "M6 1.5C4 -1.5 0 0 0 5S4 11.5 6 8.5",
        'D' => "M0 0V10H2C7.3 10 7.3 0 2 0Z",
        'E' => "M6 0H0V10H6M0 5H5",
        'F' => "M6 0H0V10M0 5H5",
        'G' => "M6 1.5C4 -1.5 0 0 0 5S4 11 6 9V5.5H3.5",
        'H' => "M0 0V10M6 0V10M0 5H6",
        'I' => "M1 0H5M3 0V10M1 10H5",
        'K' => "M0 0V10M6 0L0 6M2 4L6 10",
        'L' => "M0 0V10H6",
        'M' => "M0 10V0L3 6L6 0V10",
        'N' => "M0 10V0L6 10V0",
        'O' => "M3 0C-1 0 -1 10 3 10S7 0 3 0Z",
        'P' => "M0 10V0H3C7 0 7 5.5 3 5.5H0",
        'R' => "M0 10V0H3C7 0 7 5.5 3 5.5H0M3 5.5L6 10",
        'S' => "M5.7 1.2C3 -1.5 -3 2 3 5S3 11.5 0 8.8",
        'T' => "M0 0H6M3 0V10",
        'V' => "M0 0L3 10L6 0",
        _ => "",
    }
}

/// The strokes of a word, from x = 0.
pub(super) fn word(text: &str) -> BezPath {
    let strokes = |(index, character)| {
        let path = BezPath::from_svg(letter(character)).expect("the letters are valid path data");
        Affine::translate((ADVANCE * f64::from(index), 0.0)) * path
    };
    (0u32..).zip(text.chars()).flat_map(strokes).collect()
}
