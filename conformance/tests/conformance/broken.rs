//! Shows that the scenes notice a stage that is slightly wrong, and accept the same stage when it is right.

use conformance::{Expectation, Picture, Report, Scene, scenes};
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

type Render<T> = fn(&Scene, Bent<T>) -> conformance::Result<Picture>;

fn with(scene: &Scene, stages: Stages) -> conformance::Result<Picture> {
    scene.render(&Options::default().with_stages(stages), Quality::BETTER)
}

fn trial<T: 'static>(name: &'static str, scene: &'static str, render: Render<T>, fault: fn(&mut T)) -> Trial {
    Trial::test(format!("broken::{name}"), move || -> Result<(), Failed> {
        let scene = scenes().into_iter().find(|other| other.name() == scene).ok_or("no such scene")?;
        let expectation = Expectation::new(&scene, Quality::BETTER, None)?;
        if let Some(mismatch) = expectation.judge(&render(&scene, Bent(|_| {}))?) {
            return Err(format!("the sound stage fails: {mismatch}").into());
        }
        let mismatch = expectation.judge(&render(&scene, Bent(fault))?).ok_or("the fault went unnoticed")?;
        let folder = FilePath::new(env!("CARGO_TARGET_TMPDIR")).join("broken").join(name);
        let page = std::fs::read_to_string(Report::new(folder.clone()).add(name, &mismatch)?)?;
        for file in ["expected", "actual", "difference"].map(|kind| format!("{name}-{kind}.png")) {
            assert!(page.contains(&file) && folder.join(&file).is_file(), "the report lacks {file}");
        }
        Ok(())
    })
}

pub fn trials() -> Vec<Trial> {
    let flattener: Render<View> = |scene, stage| with(scene, Stages::default().with_flattener(stage));
    let stroker: Render<Stroke> = |scene, stage| with(scene, Stages::default().with_stroker(stage));
    let rasterizer: Render<Job> = |scene, stage| with(scene, Stages::default().with_rasterizer(stage));
    let blender: Render<Colors> = |scene, stage| with(scene, Stages::default().with_blender(stage));
    let paint: Render<Points> =
        |scene, stage| scene.render_repainted(&Options::default(), Quality::BETTER, &|_| Paint::custom(stage));
    vec![
        trial("coarse_flattener", "fill-quadratics", flattener, |view| view.tolerance *= 4.0),
        trial("shifted_transform", "fill-lines", flattener, |view| view.transform *= Affine::translate((0.06, 0.0))),
        trial("wide_stroker", "stroke-cap-round", stroker, |stroke| stroke.width += 0.25),
        trial("bevelling_stroker", "stroke-join-round", stroker, |stroke| stroke.join = Join::Bevel),
        trial("late_dasher", "dash-phases", stroker, |stroke| stroke.dash.iter_mut().for_each(|d| d.phase += 0.1)),
        trial("signed_area", "fill-opposite-windings", rasterizer, |job| job.coverage = Coverage::SignedArea),
        trial("signed_area_on_a_signal", "busy-signal", rasterizer, |job| job.coverage = Coverage::SignedArea),
        trial("signed_area_on_a_band", "busy-band", rasterizer, |job| job.coverage = Coverage::SignedArea),
        trial("no_antialiasing", "stroke-hairlines", rasterizer, |job| job.coverage = Coverage::PixelCenter),
        trial("wrong_rule", "rule-evenodd-star", rasterizer, |job| job.rule = FillRule::NonZero),
        trial("paint_off_centre", "ramp-premultiplied", paint, |points| points.x = points.x.map(|x| x - 0.5)),
        trial("dim_blender", "blend-screen", blender, |colors| colors.0[0] = colors.0[0].map(|red| red * 0.985)),
    ]
}
