//! Shows that the scenes notice a stage that is slightly wrong, and accept the same stage when it is right.

use conformance::{Expectation, Mismatch, Picture, Report, Scene, scenes};
use libtest_mimic::{Failed, Trial};
use std::path::Path as FilePath;
use vg_api::geom::{Outline, View, kurbo::Affine};
use vg_api::image::{Colors, Points};
use vg_api::paint::Placement;
use vg_api::raster::{Job, Tiles};
use vg_api::stages::{
    Blender, Flattener, PaintSource, Rasterizer, Stages, StandardBlender, StandardFlattener, Stroker,
};
use vg_api::stroke::StrokeError;
use vg_api::{BlendMode, Color, Coverage, FillRule, Gradient, Join, Options, Paint, Path, Quality, Ramp, Stroke};

/// One of the engine's own stages, with its input changed first.
#[derive(Clone, Copy, Debug)]
struct Bent<T>(fn(&mut T));

impl<T: Clone> Bent<T> {
    fn apply(&self, input: &T) -> T {
        let mut input = input.clone();
        self.0(&mut input);
        input
    }
}

impl Flattener for Bent<View> {
    fn flatten(&mut self, path: &Path, view: &View, out: &mut Outline) {
        StandardFlattener.flatten(path, &self.apply(view), out);
    }
}

impl Stroker for Bent<Stroke> {
    fn stroke(&mut self, path: &Path, stroke: &Stroke, view: &View, out: &mut Outline) -> Result<(), StrokeError> {
        vg_api::stroke::Stroker::new().stroke(path, &self.apply(stroke), view, out)
    }
}

impl Rasterizer for Bent<Job> {
    fn rasterize(&mut self, outline: &Outline, job: &Job, out: &mut Tiles) {
        vg_api::raster::Rasterizer::new().rasterize(outline, &self.apply(job), out);
    }
}

impl Blender for Bent<Colors> {
    fn blend(&self, mode: BlendMode, source: &[Colors], alphas: Option<&[Colors]>, destination: &mut [Colors]) {
        StandardBlender::new().blend(mode, source, alphas, destination);
        destination.iter_mut().for_each(self.0);
    }
}

/// The paint of the scene `ramp-premultiplied`.
impl PaintSource for Bent<Points> {
    fn shade(&self, placement: &Placement, points: &[Points], out: &mut [Colors]) {
        let stops = [(0.2, Color::rgb8(215, 50, 35)), (0.5, Color::TRANSPARENT), (0.9, Color::rgb8(20, 40, 110))];
        let points: Vec<_> = points.iter().map(|points| self.apply(points)).collect();
        Gradient::linear((4.0, 3.0), (60.0, 14.0), Ramp::new(stops)).shade(placement, &points, out);
    }
}

/// Renders a scene with a stage in the place of the engine's own.
type Render<T> = fn(&Scene, Quality, Bent<T>) -> conformance::Result<Picture>;

const FLATTENER: Render<View> = |scene, quality, stage| with(scene, quality, Stages::default().with_flattener(stage));
const STROKER: Render<Stroke> = |scene, quality, stage| with(scene, quality, Stages::default().with_stroker(stage));
const RASTERIZER: Render<Job> = |scene, quality, stage| with(scene, quality, Stages::default().with_rasterizer(stage));
const BLENDER: Render<Colors> = |scene, quality, stage| with(scene, quality, Stages::default().with_blender(stage));
const PAINT: Render<Points> =
    |scene, quality, stage| scene.render_repainted(&Options::default(), quality, &|_| Paint::custom(stage));

fn with(scene: &Scene, quality: Quality, stages: Stages) -> conformance::Result<Picture> {
    scene.render(&Options::default().with_stages(stages), quality)
}

/// A scene, and the tolerance that it is held to.
#[derive(Clone, Copy)]
struct Check {
    scene: &'static str,
    quality: Quality,
    edge_samples: Option<u32>,
}

fn better(scene: &'static str) -> Check {
    Check { scene, quality: Quality::BETTER, edge_samples: None }
}

fn aliased(scene: &'static str) -> Check {
    Check { scene, quality: Quality::ALIASED, edge_samples: None }
}

/// The GPU takes no custom stage, so the CPU draws the scene and is held to the GPU's tolerance.
fn sampled(scene: &'static str, quality: Quality, count: u32) -> Check {
    Check { scene, quality, edge_samples: Some(count) }
}

fn trial<T: 'static>(name: &'static str, check: Check, render: Render<T>, fault: fn(&mut T)) -> Trial {
    Trial::test(format!("broken::{name}"), move || -> Result<(), Failed> {
        let scene = scenes().into_iter().find(|scene| scene.name() == check.scene).ok_or("no such scene")?;
        let expectation = Expectation::new(&scene, check.quality, check.edge_samples)?;
        let sound = render(&scene, check.quality, Bent(|_| {}))?;
        if let Some(mismatch) = expectation.judge(&sound) {
            return Err(format!("the sound stage fails: {mismatch}").into());
        }
        let faulty = render(&scene, check.quality, Bent(fault))?;
        let mismatch = expectation.judge(&faulty).ok_or("the fault went unnoticed")?;
        is_reported(name, &mismatch)
    })
}

fn is_reported(name: &str, mismatch: &Mismatch) -> Result<(), Failed> {
    let folder = FilePath::new(env!("CARGO_TARGET_TMPDIR")).join("broken").join(name);
    let page = std::fs::read_to_string(Report::new(folder.clone()).add(name, mismatch)?)?;
    for file in ["expected", "actual", "difference"].map(|kind| format!("{name}-{kind}.png")) {
        assert!(page.contains(&file) && folder.join(&file).is_file(), "the report lacks {file}");
    }
    Ok(())
}

fn shift(view: &mut View, pixels: f64) {
    view.transform *= Affine::translate((pixels, 0.0));
}

fn delay_dashes(stroke: &mut Stroke) {
    if let Some(dash) = &mut stroke.dash {
        dash.phase += 0.1;
    }
}

fn use_signed_area(job: &mut Job) {
    job.coverage = Coverage::SignedArea;
}

pub fn trials() -> Vec<Trial> {
    let four_samples = sampled("fill-lines", Quality::FASTER, 4);
    let sixteen_samples = sampled("fill-lines", Quality::BETTER, 16);
    vec![
        trial("coarse_flattener", better("fill-quadratics"), FLATTENER, |view| view.tolerance *= 4.0),
        trial("coarse_aliased_flattener", aliased("fill-arcs"), FLATTENER, |view| view.tolerance *= 6.0),
        trial("shifted_transform", better("fill-lines"), FLATTENER, |view| shift(view, 0.06)),
        trial("shifted_among_4_samples", four_samples, FLATTENER, |view| shift(view, 0.06)),
        trial("shifted_among_16_samples", sixteen_samples, FLATTENER, |view| shift(view, 0.06)),
        trial("wide_stroker", better("stroke-cap-round"), STROKER, |stroke| stroke.width += 0.25),
        trial("wide_aliased_stroker", aliased("stroke-cap-round"), STROKER, |stroke| stroke.width += 0.25),
        trial("bevelling_stroker", better("stroke-join-round"), STROKER, |stroke| stroke.join = Join::Bevel),
        trial("late_dasher", better("dash-phases"), STROKER, delay_dashes),
        trial("signed_area", better("fill-opposite-windings"), RASTERIZER, use_signed_area),
        trial("signed_area_on_a_signal", better("busy-signal"), RASTERIZER, use_signed_area),
        trial("signed_area_on_a_band", better("busy-band"), RASTERIZER, use_signed_area),
        trial("no_antialiasing", better("stroke-hairlines"), RASTERIZER, |job| job.coverage = Coverage::PixelCenter),
        trial("wrong_rule", better("rule-evenodd-star"), RASTERIZER, |job| job.rule = FillRule::NonZero),
        trial("paint_off_centre", better("ramp-premultiplied"), PAINT, |points| points.x = points.x.map(|x| x - 0.5)),
        trial("dim_blender", better("blend-screen"), BLENDER, |colors| {
            colors.0[0] = colors.0[0].map(|red| red * 0.985)
        }),
    ]
}
