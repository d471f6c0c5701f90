use crate::{Picture, Result};
use std::path::{Path, PathBuf};
use std::{fmt, time::Duration};

/// Pixels along each side of the pictures of a worst case.
const CROP: usize = 80;

/// How one entrant did on the whole corpus.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Score {
    /// The name that it was entered with.
    pub name: String,
    /// Its quickest pass.
    pub time: Duration,
    /// The lines of a flattener or stroker, or the bytes of a rasterizer's tiles.
    pub size: usize,
    /// The largest error in any pixel, out of 255.
    pub worst_error: f64,
    /// The case that holds that pixel; of several, the one with the most error in all.
    pub worst_case: String,
    total_error: f64,
    edge_pixels: usize,
    worst_total: f64,
    /// Expected, actual and difference, around the worst pixel.
    pub(super) pictures: Option<[Picture; 3]>,
}

impl Score {
    pub(super) fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            time: Duration::MAX,
            size: 0,
            worst_error: 0.0,
            worst_case: String::new(),
            total_error: 0.0,
            edge_pixels: 0,
            worst_total: 0.0,
            pictures: None,
        }
    }

    /// All error, out of 255, over the number of pixels that the oracle finds partly covered.
    pub fn mean_error(&self) -> f64 {
        self.total_error / self.edge_pixels.max(1) as f64
    }

    pub(super) fn add(&mut self, case: &str, size: usize, width: usize, expected: &[f64], actual: &[f64]) {
        let errors: Vec<_> = expected.iter().zip(actual).map(|(expected, actual)| (expected - actual).abs()).collect();
        let total: f64 = errors.iter().sum();
        self.size += size;
        self.total_error += total;
        self.edge_pixels += expected.iter().filter(|&&coverage| 0.0 < coverage && coverage < 255.0).count();
        let Some((at, &worst)) = errors.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1)) else { return };
        if (worst, total) > (self.worst_error, self.worst_total) {
            let crop = |values: &[f64]| {
                Picture::from_fn(CROP, CROP, |x, y| {
                    let (x, y) = ((at % width + x).checked_sub(CROP / 2), (at / width + y).checked_sub(CROP / 2));
                    let value = x.filter(|&x| x < width).zip(y).and_then(|(x, y)| values.get(y * width + x));
                    let grey = value.map_or(0, |value| value.round() as u8);
                    [grey, grey, grey, 255]
                })
            };
            (self.worst_error, self.worst_total, self.worst_case) = (worst, total, case.into());
            self.pictures = Some([expected, actual, &errors].map(crop));
        }
    }

    pub(super) fn milliseconds(&self) -> f64 {
        self.time.as_secs_f64() * 1e3
    }
}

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
        let all = serde_json::json!({ "stage": stage, "unit": unit, "cases": cases, "tolerance": tolerance, "scores": scores });
        format!("{all:#}\n")
    }

    /// Writes `STAGE.json`, and `STAGE.html` with its pictures, into `folder`. Returns the path of the page.
    pub fn save(&self, folder: &Path) -> Result<PathBuf> {
        let page = folder.join(format!("{}.html", self.stage));
        let write = || -> Result {
            std::fs::create_dir_all(folder)?;
            std::fs::write(page.with_extension("json"), self.to_json())?;
            Ok(std::fs::write(&page, super::page::write(self, folder)?)?)
        };
        write().map_err(|error| format!("{}: {error}", folder.display()))?;
        Ok(page)
    }

    /// The table's cells, with the headings first.
    pub(super) fn rows(&self) -> Vec<[String; 6]> {
        let row = |score: &Score| {
            let (time, mean) = (format!("{:.3}", score.milliseconds()), format!("{:.2}", score.mean_error()));
            [
                score.name.clone(),
                time,
                score.size.to_string(),
                mean,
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
        let widths: [usize; 6] =
            std::array::from_fn(|c| rows.iter().map(|row| row[c].chars().count()).fold(3, usize::max));
        let is_number = |column: usize| (1..5).contains(&column);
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
