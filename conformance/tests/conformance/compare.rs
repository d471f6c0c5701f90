//! The alternative stages inside the engine, and the harness that compares them.

use conformance::compare::{self, Corpus, KurboFlattener, KurboStroker, TinySkiaStroker, ZenoRasterizer};
use conformance::{Expectation, scenes};
use libtest_mimic::{Failed, Trial};
use std::path::{Path as FilePath, PathBuf};
use vg_api::geom::{Outline, Path, View, kurbo::Vec2};
use vg_api::stages::{Flattener, Stages, StandardFlattener};
use vg_api::{Options, Quality};

fn in_the_engine(stages: Stages, names: &[&str]) -> Result<(), Failed> {
    for name in names {
        let scene = scenes().into_iter().find(|scene| scene.name() == *name).ok_or("no such scene")?;
        // The alternatives promise no more than the faster quality does.
        let quality = Quality::new(vg_api::Coverage::TrueArea, Quality::FASTER.edge_blend);
        let actual = scene.render(&Options::default().with_stages(stages.clone()), quality)?;
        if let Some(mismatch) = Expectation::new(&scene, Quality::FASTER, None)?.judge(&actual) {
            return Err(format!("{name}: {mismatch}").into());
        }
    }
    Ok(())
}

fn folder() -> PathBuf {
    FilePath::new(env!("CARGO_TARGET_TMPDIR")).join("compare")
}

fn a_known_error_is_reported() -> Result<(), Failed> {
    struct Shifted;
    impl Flattener for Shifted {
        fn flatten(&mut self, path: &Path, view: &View, out: &mut Outline) {
            let mut view = *view;
            view.transform = view.transform.then_translate(Vec2::new(0.2, 0.0));
            StandardFlattener.flatten(path, &view, out);
        }
    }
    // On the surface this is 41 pixels wide and 20 high, with its upright sides halfway through a pixel.
    let file = folder().join("box.svg");
    std::fs::create_dir_all(folder())?;
    std::fs::write(&file, "<svg viewBox='0 0 512 512'><path d='M5.25 10h20.5v10h-20.5z'/></svg>")?;
    let corpus = Corpus::from_svg_files(&[file])?;
    let results = compare::flatteners().with("a <shift>", Box::new(Shifted)).run(&corpus, 0.1)?;
    let json: serde_json::Value = serde_json::from_str(&results.to_json())?;
    for (index, error) in [(0, 0.0), (1, 0.0), (2, 0.2 * 255.0)] {
        let score = &json["scores"][index];
        let near = |key: &str| score[key].as_f64().is_some_and(|value| (value - error).abs() < 0.01);
        assert!(near("mean_error") && near("worst_error") && score["size"] == 4, "{score}");
    }
    assert!(results.to_string().lines().any(|line| line.contains("a <shift>") && line.contains("51.00")));
    let page = std::fs::read_to_string(results.save(&folder())?)?;
    assert!(page.contains("a &lt;shift>: box.svg, draw 1") && page.matches("<circle").count() == 3);
    assert!(page.contains("flattener-2-difference.png") && folder().join("flattener-2-difference.png").is_file());
    assert!(compare::strokers().run(&corpus, 0.1).is_err() && compare::flatteners().run(&corpus, 0.0).is_err());
    Ok(())
}

fn true_area_is_the_most_accurate() -> Result<(), Failed> {
    let results = compare::rasterizers().run(&Corpus::builtin(), 0.1)?;
    let (ours, others) = results.scores.split_first().ok_or("no entrants")?;
    assert!(ours.worst_error <= 16.0 && ours.mean_error() <= 3.0, "{results}");
    assert!(others.iter().all(|other| other.mean_error() > ours.mean_error()), "{results}");
    Ok(())
}

pub fn trials() -> Vec<Trial> {
    const FILLS: &[&str] = &["fill-quadratics", "fill-cubics", "fill-arcs", "fill-transformed", "rule-evenodd-star"];
    const STROKES: &[&str] = &["stroke-join-miter", "stroke-join-bevel", "stroke-uneven-transform", "dash-reset"];
    let none = Stages::default;
    vec![
        Trial::test("compare::kurbo_flattener", move || in_the_engine(none().with_flattener(KurboFlattener), FILLS)),
        Trial::test("compare::zeno", move || in_the_engine(none().with_rasterizer(ZenoRasterizer::default()), FILLS)),
        Trial::test("compare::kurbo_stroker", move || {
            in_the_engine(none().with_stroker(KurboStroker::default()), STROKES)
        }),
        Trial::test("compare::tiny_skia", move || {
            in_the_engine(none().with_stroker(TinySkiaStroker::default()), STROKES)
        }),
        Trial::test("compare::a_known_error_is_reported", a_known_error_is_reported),
        Trial::test("compare::true_area_is_the_most_accurate", true_area_is_the_most_accurate),
    ]
}
