//! The results as a page: the table, a plot of time against error, and each entrant's worst case.

use super::{Results, Score};
use crate::Result;
use std::{fmt::Write, path::Path};

const STYLE: &str = "<style>body{font-family:sans-serif;margin:2em}td{padding:2px 12px}tr:first-child{font-weight:bold}
img{width:320px;image-rendering:pixelated;margin-right:8px}</style>";

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

/// A logarithmic axis over whole powers of ten.
struct Axis {
    powers: [i32; 2],
    ends: [f64; 2],
}

impl Axis {
    /// Keeps a value of zero on the plot.
    const LEAST: f64 = 1e-3;

    fn new(values: impl Iterator<Item = f64>, ends: [f64; 2]) -> Self {
        let powers = values.map(|value| value.max(Self::LEAST).log10().floor() as i32);
        Self { powers: powers.fold([i32::MAX, i32::MIN], |[low, high], p| [low.min(p), high.max(p + 1)]), ends }
    }

    fn place(&self, value: f64) -> f64 {
        let ([low, high], [from, to]) = (self.powers.map(f64::from), self.ends);
        from + (to - from) * (value.max(Self::LEAST).log10() - low) / (high - low)
    }

    /// Ones, twos and fives, each with its label.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let [low, high] = self.powers;
        let steps = (low..high).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| (digit, power))).chain([(1.0, high)]);
        steps.map(|(digit, power)| {
            let value = digit * 10f64.powi(power);
            (self.place(value), format!("{value:.*}", (-power).max(0) as usize))
        })
    }
}

fn plot(scores: &[Score]) -> Result<String> {
    let across = Axis::new(scores.iter().map(Score::milliseconds), [70.0, 600.0]);
    let up = Axis::new(scores.iter().map(Score::mean_error), [360.0, 20.0]);
    let mut svg = String::from("<svg width='740' height='410' font-family='sans-serif' font-size='13'>\n");
    for (x, label) in across.ticks() {
        writeln!(
            svg,
            "<path d='M{x:.1} 20V360' stroke='#ddd'/><text x='{x:.1}' y='378' text-anchor='middle'>{label}</text>"
        )?;
    }
    for (y, label) in up.ticks() {
        writeln!(
            svg,
            "<path d='M70 {y:.1}H600' stroke='#ddd'/><text x='62' y='{y:.1}' dy='4' text-anchor='end'>{label}</text>"
        )?;
    }
    svg += "<text x='335' y='402' text-anchor='middle'>milliseconds</text>\n";
    svg += "<text transform='translate(18 190) rotate(-90)' text-anchor='middle'>mean error</text>\n";
    for score in scores {
        let (x, y, name) = (across.place(score.milliseconds()), up.place(score.mean_error()), escape(&score.name));
        writeln!(
            svg,
            "<g transform='translate({x:.1} {y:.1})'><circle r='5' fill='#c33'/><text x='8' y='-6'>{name}</text></g>"
        )?;
    }
    Ok(svg + "</svg>")
}

/// Writes the pictures into `folder`, and returns the page that shows them.
pub(super) fn write(results: &Results, folder: &Path) -> Result<String> {
    let (stage, caption) = (&results.stage, results.caption());
    let mut page =
        format!("<!doctype html><meta charset=utf-8><title>{stage}s</title>{STYLE}\n<h1>{stage}s</h1><table>\n");
    for row in results.rows() {
        writeln!(page, "<tr>{}", row.map(|cell| format!("<td>{}", escape(&cell))).concat())?;
    }
    writeln!(page, "</table><p>{caption} In the plot, the lower left is best.</p>\n{}", plot(&results.scores)?)?;
    page += "<h2>Worst cases</h2><p>The oracle, the entrant and their difference, around the worst pixel.</p>\n";
    for (index, score) in results.scores.iter().enumerate() {
        writeln!(page, "<h3>{}: {}</h3>", escape(&score.name), escape(&score.worst_case))?;
        for (picture, kind) in score.pictures.iter().flatten().zip(["expected", "actual", "difference"]) {
            let name = format!("{stage}-{index}-{kind}.png");
            std::fs::write(folder.join(&name), picture.to_png()?)?;
            writeln!(page, "<img src='{name}' alt='{kind}'>")?;
        }
    }
    Ok(page)
}
