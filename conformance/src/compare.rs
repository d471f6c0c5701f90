//! Runs implementations of one stage on the same corpus, and reports their time, output size and error.
//!
//! ```no_run
//! use conformance::compare::{Corpus, strokers};
//!
//! let results = strokers().run(&Corpus::builtin(), 0.1)?;
//! println!("{results}");
//! results.save("target/compare".as_ref())?;
//! # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
//! ```
//!
//! Error is a difference in a pixel's coverage, out of 255. A flattener's or stroker's polygons are covered by the
//! oracle and set against the true shape, so there 255 is an edge that is a pixel or more out of place. A rasterizer is
//! set against the oracle's coverage of the same polygons.

mod alternatives;
mod corpus;
mod page;
mod results;
mod score;

pub use alternatives::{KurboFlattener, KurboStroker, TinySkiaStroker, ZenoRasterizer};
pub use corpus::Corpus;
pub use results::Results;
pub use score::Score;

use crate::error::Result;
use crate::oracle::coverage::Area;
use crate::oracle::curve::contours;
use crate::oracle::precision::Precision;
use crate::rgba::FULL;
use corpus::{Case, SIDE};
use std::time::{Duration, Instant};
use vg_api::geom::{LineSink, Outline, View, pixels_touched};
use vg_api::raster::{Job, Tiles};
use vg_api::stages::{Flattener, Rasterizer, StandardFlattener, Stroker};
use vg_api::{Coverage, PixelRect, Point, Rect, Style, pixel_rect};

/// The entrants take turns until this is up, and each one's best pass over the corpus counts.
const TIMING: Duration = Duration::from_millis(1500);

/// The fewest turns that each entrant gets, however slow they are.
const FEWEST_ROUNDS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Flattener,
    Stroker,
    Rasterizer,
}

/// A case as a stage gets it.
struct Input<'a> {
    case: &'a Case,
    view: View,
    /// The engine's own polygons, for a rasterizer.
    outline: Outline,
}

#[derive(Default)]
struct Output {
    outline: Outline,
    tiles: Tiles,
}

/// Named implementations of the stage `S`.
pub struct Contest<S: ?Sized> {
    kind: Kind,
    entrants: Vec<(String, Box<S>)>,
    step: fn(&mut S, &Input<'_>, &mut Output) -> Result,
}

/// The engine's flattener and kurbo's.
pub fn flatteners() -> Contest<dyn Flattener> {
    let contest = Contest::<dyn Flattener> {
        kind: Kind::Flattener,
        entrants: Vec::new(),
        step: |stage, input, out| {
            stage.flatten(&input.case.path, &input.view, &mut out.outline);
            Ok(())
        },
    };
    contest.with("vg", Box::new(StandardFlattener)).with("kurbo", Box::new(KurboFlattener))
}

/// The engine's stroker, kurbo's and tiny-skia's.
pub fn strokers() -> Contest<dyn Stroker> {
    let contest = Contest::<dyn Stroker> {
        kind: Kind::Stroker,
        entrants: Vec::new(),
        step: |stage, input, out| match &input.case.style {
            Style::Stroke(stroke) => Ok(stage.stroke(&input.case.path, stroke, &input.view, &mut out.outline)?),
            Style::Fill(_) => Ok(()),
        },
    };
    contest
        .with("vg", Box::new(vg_api::stroke::Stroker::new()))
        .with("kurbo", Box::new(KurboStroker::default()))
        .with("tiny-skia", Box::new(TinySkiaStroker::default()))
}

/// The engine's three kinds of coverage, and zeno.
pub fn rasterizers() -> Contest<dyn Rasterizer> {
    struct Own(vg_api::raster::Rasterizer, Coverage);
    impl Rasterizer for Own {
        fn rasterize(&mut self, outline: &Outline, job: &Job, out: &mut Tiles) {
            self.0.rasterize(outline, &Job::new(job.width, job.height, job.rule, self.1), out);
        }
    }
    let own = |coverage| Box::new(Own(Default::default(), coverage));
    let contest = Contest::<dyn Rasterizer> {
        kind: Kind::Rasterizer,
        entrants: Vec::new(),
        step: |stage, input, out| {
            let job = Job::new(SIDE, SIDE, input.case.rule(), Coverage::TrueArea);
            stage.rasterize(&input.outline, &job, &mut out.tiles);
            Ok(())
        },
    };
    contest
        .with("vg true area", own(Coverage::TrueArea))
        .with("vg signed area", own(Coverage::SignedArea))
        .with("vg pixel centre", own(Coverage::PixelCenter))
        .with("zeno", Box::new(ZenoRasterizer::default()))
}

impl<S: ?Sized> Contest<S> {
    /// Enters another implementation.
    pub fn with(mut self, name: impl Into<String>, stage: Box<S>) -> Self {
        self.entrants.push((name.into(), stage));
        self
    }

    /// Measures every entrant on one thread. Curves are to be followed to within `tolerance` pixels.
    pub fn run(&mut self, corpus: &Corpus, tolerance: f64) -> Result<Results> {
        if !(0.001..=10.0).contains(&tolerance) {
            return Err(format!("the tolerance must be from 0.001 to 10 pixels, not {tolerance}").into());
        }
        let stage = format!("{:?}", self.kind).to_lowercase();
        let inputs = self.inputs(corpus, tolerance)?;
        if inputs.is_empty() {
            return Err(format!("the corpus has nothing for a {stage} to do").into());
        }
        let mut scores: Vec<_> = self.entrants.iter().map(|(name, _)| Score::new(name)).collect();
        inputs.iter().try_for_each(|input| self.judge(input, &mut scores))?;
        self.time(&inputs, &mut scores)?;
        let unit = if self.kind == Kind::Rasterizer { "bytes" } else { "lines" };
        Ok(Results { stage, unit, cases: inputs.len(), tolerance, scores })
    }

    fn time(&mut self, inputs: &[Input<'_>], scores: &mut [Score]) -> Result {
        let start = Instant::now();
        let mut output = Output::default();
        let mut rounds = 0;
        while rounds < FEWEST_ROUNDS || start.elapsed() < TIMING {
            for (index, score) in scores.iter_mut().enumerate() {
                let pass = Instant::now();
                inputs.iter().try_for_each(|input| self.perform(index, input, &mut output))?;
                score.time = score.time.min(pass.elapsed());
            }
            rounds += 1;
        }
        Ok(())
    }

    /// The cases that this kind of stage has work in.
    fn inputs<'a>(&self, corpus: &'a Corpus, tolerance: f64) -> Result<Vec<Input<'a>>> {
        let mut inputs = Vec::new();
        for case in &corpus.cases {
            let mut outline = Outline::new();
            let mut view = View::new(tolerance);
            view.transform = case.transform;
            match (self.kind, &case.style) {
                (Kind::Flattener, Style::Stroke(_)) | (Kind::Stroker, Style::Fill(_)) => continue,
                (Kind::Flattener | Kind::Stroker, _) => {}
                (Kind::Rasterizer, Style::Fill(_)) => StandardFlattener.flatten(&case.path, &view, &mut outline),
                (Kind::Rasterizer, Style::Stroke(stroke)) => {
                    vg_api::stroke::Stroker::new().stroke(&case.path, stroke, &view, &mut outline)?;
                }
            }
            outline.close();
            inputs.push(Input { case, view, outline });
        }
        Ok(inputs)
    }

    fn perform(&mut self, entrant: usize, input: &Input<'_>, output: &mut Output) -> Result {
        let (name, stage) = &mut self.entrants[entrant];
        output.outline.clear();
        output.tiles.clear();
        (self.step)(stage, input, output).map_err(|error| format!("{name} failed on {}: {error}", input.case.name))?;
        output.outline.close();
        Ok(())
    }

    /// Adds each entrant's error on one case to its score.
    fn judge(&mut self, input: &Input<'_>, scores: &mut [Score]) -> Result {
        let case = input.case;
        let area_of = |outline: &Outline| Area::of_polygons(polygons(outline), case.rule());
        let truth = match self.kind {
            Kind::Rasterizer => area_of(&input.outline),
            _ => Area::new(&contours(&(&case.path).into()), &case.style, case.transform),
        };
        let mut outputs: Vec<_> = scores.iter().map(|_| Output::default()).collect();
        outputs.iter_mut().enumerate().try_for_each(|(index, output)| self.perform(index, input, output))?;

        let Some(window) = touched(&truth, &outputs) else { return Ok(()) };
        let expected = cover(&truth, window);
        for (output, score) in outputs.iter().zip(scores) {
            let actual = match self.kind {
                Kind::Rasterizer => unpack(&output.tiles, window)?,
                _ => cover(&area_of(&output.outline), window),
            };
            let size = match self.kind {
                Kind::Rasterizer => size_of_val(output.tiles.as_slice()),
                _ => output.outline.lines().count(),
            };
            score.add(&case.name, size, window.width() as usize, &expected, &actual);
        }
        Ok(())
    }
}

/// The pixels of the surface that the true shape or any output touches.
fn touched(truth: &Area, outputs: &[Output]) -> Option<PixelRect> {
    let mut hulls: Vec<_> = truth.polygons.iter().flatten().map(|&point| Rect::from_points(point, point)).collect();
    for output in outputs {
        hulls.extend(output.outline.bounds());
        output.tiles.spans(|s| hulls.push(Rect::new(s.x.into(), s.y.into(), (s.x + s.length).into(), s.y.into())));
    }
    // The margin takes in the height of a span.
    let hull = hulls.into_iter().reduce(|a, b| a.union(b)).unwrap_or_default().inflate(2.0, 2.0);
    pixels_touched(hull, pixel_rect(0, 0, SIDE as i32, SIDE as i32))
}

fn polygons(outline: &Outline) -> Vec<Vec<Point>> {
    let mut polygons: Vec<Vec<Point>> = Vec::new();
    for [from, to] in outline.lines() {
        match polygons.last_mut().filter(|polygon| polygon.last() == Some(&from)) {
            Some(polygon) => polygon.push(to),
            None => polygons.push(vec![from, to]),
        }
    }
    polygons
}

/// The oracle's coverage, out of 255.
fn cover(area: &Area, window: PixelRect) -> Vec<f64> {
    area.cover(window, &Precision::EXACT).into_iter().map(|[share, _]| share * FULL).collect()
}

/// A rasterizer's coverage, out of 255.
fn unpack(tiles: &Tiles, window: PixelRect) -> Result<Vec<f64>> {
    let (width, height) = (window.max.x as usize, window.max.y as usize);
    let mut rows = vec![0; width * height];
    tiles.write_rows(&mut rows, width, width as isize)?;
    let rows = rows.chunks(width).skip(window.min.y as usize);
    Ok(rows.flat_map(|row| &row[window.min.x as usize..]).map(|&v| v.into()).collect())
}
