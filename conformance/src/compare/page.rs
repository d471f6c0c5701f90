//! The results as a page: the table, a plot of time against error, and each entrant's worst case.

use super::results::Results;
use super::score::Score;
use crate::error::Result;
use std::fmt::Write;
use std::path::{Path, PathBuf};

const STYLE: &str = "<style>body{font-family:sans-serif;margin:2em}td{padding:2px 12px}tr:first-child{font-weight:bold}
img{width:320px;image-rendering:pixelated;margin-right:8px}</style>";

// The sides of the plot's frame in its SVG, where y runs down. The rest is room for labels.
const LEFT: f64 = 70.0;
const RIGHT: f64 = 600.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 360.0;

impl Results {
    /// Writes `STAGE.json`, and `STAGE.html` with its pictures, into `folder`. Returns the path of the page.
    pub fn save(&self, folder: &Path) -> Result<PathBuf> {
        let page = folder.join(format!("{}.html", self.stage));
        let write = || -> Result {
            std::fs::create_dir_all(folder)?;
            std::fs::write(page.with_extension("json"), self.to_json())?;
            Ok(std::fs::write(&page, write_page(self, folder)?)?)
        };
        write().map_err(|error| format!("{}: {error}", folder.display()))?;
        Ok(page)
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

/// A logarithmic axis over whole powers of ten.
struct Axis {
    /// The exponents at its two ends.
    powers: [i32; 2],
    /// Where those lie in the plot.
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
        let [low, high] = self.powers.map(f64::from);
        let [from, to] = self.ends;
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
    let across = Axis::new(scores.iter().map(Score::milliseconds), [LEFT, RIGHT]);
    let up = Axis::new(scores.iter().map(Score::mean_error), [BOTTOM, TOP]);
    let mut svg = String::from("<svg width='740' height='410' font-family='sans-serif' font-size='13'>\n");
    for (x, label) in across.ticks() {
        write!(svg, "<path d='M{x:.1} {TOP}V{BOTTOM}' stroke='#ddd'/>")?;
        writeln!(svg, "<text x='{x:.1}' y='{BOTTOM}' dy='18' text-anchor='middle'>{label}</text>")?;
    }
    for (y, label) in up.ticks() {
        write!(svg, "<path d='M{LEFT} {y:.1}H{RIGHT}' stroke='#ddd'/>")?;
        writeln!(svg, "<text x='{LEFT}' y='{y:.1}' dx='-8' dy='4' text-anchor='end'>{label}</text>")?;
    }
    svg += "<text x='335' y='402' text-anchor='middle'>milliseconds</text>\n";
    svg += "<text transform='translate(18 190) rotate(-90)' text-anchor='middle'>mean error</text>\n";
    for score in scores {
        let x = across.place(score.milliseconds());
        let y = up.place(score.mean_error());
        let name = escape(&score.name);
        writeln!(
            svg,
            "<g transform='translate({x:.1} {y:.1})'><circle r='5' fill='#c33'/><text x='8' y='-6'>{name}</text></g>"
        )?;
    }
    Ok(svg + "</svg>")
}

/// Writes the pictures into `folder`, and returns the page that shows them.
fn write_page(results: &Results, folder: &Path) -> Result<String> {
    let stage = &results.stage;
    let caption = results.caption();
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
