//! The outcome of a contest, as a table and as JSON.

use super::score::Score;
use std::fmt;

/// The columns of the table. All but the first and the last hold numbers.
const COLUMNS: usize = 6;

/// The outcome of a contest. It displays as a Markdown table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Results {
    /// `flattener`, `stroker` or `rasterizer`.
    pub stage: String,
    /// What [`Score::size`] counts.
    pub unit: &'static str,
    /// How many fills and strokes were measured.
    pub cases: usize,
    /// In pixels.
    pub tolerance: f64,
    /// In the order of entry.
    pub scores: Vec<Score>,
}

impl Results {
    /// Every figure, as a JSON object.
    pub fn to_json(&self) -> String {
        let score = |score: &Score| {
            serde_json::json!({
                "name": score.name,
                "milliseconds": score.milliseconds(),
                "size": score.size,
                "mean_error": score.mean_error(),
                "worst_error": score.worst_error,
                "worst_case": score.worst_case,
            })
        };
        let scores: Vec<_> = self.scores.iter().map(score).collect();
        let Self { stage, unit, cases, tolerance, .. } = self;
        let all = serde_json::json!({
            "stage": stage,
            "unit": unit,
            "cases": cases,
            "tolerance": tolerance,
            "scores": scores,
        });
        format!("{all:#}\n")
    }

    /// The table's cells, with the headings first.
    pub(super) fn rows(&self) -> Vec<[String; COLUMNS]> {
        let row = |score: &Score| {
            [
                score.name.clone(),
                format!("{:.3}", score.milliseconds()),
                score.size.to_string(),
                format!("{:.2}", score.mean_error()),
                format!("{:.0}", score.worst_error),
                score.worst_case.clone(),
            ]
        };
        let headings = [&self.stage, "ms", self.unit, "mean error", "worst error", "worst case"].map(String::from);
        [headings].into_iter().chain(self.scores.iter().map(row)).collect()
    }

    pub(super) fn caption(&self) -> String {
        format!(
            "{} cases at a tolerance of {} px. Errors are in a pixel's coverage, out of 255.",
            self.cases, self.tolerance
        )
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows = self.rows();
        let widths: [usize; COLUMNS] =
            std::array::from_fn(|c| rows.iter().map(|row| row[c].chars().count()).fold(3, usize::max));
        let is_number = |column: usize| (1..COLUMNS - 1).contains(&column);
        // The rule under the headings, in which a colon aligns its column to the right.
        rows.insert(1, std::array::from_fn(|c| "-".repeat(widths[c] - 1) + if is_number(c) { ":" } else { "-" }));
        for row in &rows {
            for (column, (cell, width)) in row.iter().zip(widths).enumerate() {
                if is_number(column) { write!(f, "| {cell:>width$} ") } else { write!(f, "| {cell:width$} ") }?;
            }
            writeln!(f, "|")?;
        }
        write!(f, "\n{}", self.caption())
    }
}
