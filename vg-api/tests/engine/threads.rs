//! Work that is large enough for threads to share its geometry, and stacks that are small.

use crate::{QUALITIES, line, pixels};
use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::thread::ThreadId;
use vg_api::geom::{Outline, View};
use vg_api::stages::{Flattener, Stages, StandardFlattener};
use vg_api::*;

/// Numbers from 0 to 1 that have no pattern.
fn noise(index: usize) -> f64 {
    (f64::sin(index as f64 * 12.9898) * 43_758.545).rem_euclid(1.0)
}

fn signal(points: usize) -> Shape {
    let point = |i: usize| {
        let t = i as f64 / points as f64;
        (400.0 * t, 130.0 + 100.0 * (9.0 * t).sin() + 30.0 * noise(i))
    };
    line(&(0..points).map(point).collect::<Vec<_>>())
}

/// Many small shapes, a path that is worth dividing under a scissor, and more small shapes over it.
fn scene(format: PixelFormat, quality: Quality, options: &Options) -> Vec<u8> {
    let mut context = Context::new(400, 300, format, options).unwrap();
    context.state.quality = quality;
    context.clear(context.bounds(), Color::WHITE).unwrap();
    let dots = |context: &mut Context<'_>, seeds: std::ops::Range<usize>| {
        for seed in seeds {
            let dot = Path::ellipse((400.0 * noise(2 * seed), 300.0 * noise(2 * seed + 1)), (9.0, 5.0));
            context.fill(&dot.into(), FillRule::NonZero, &Color::rgba8(seed as u8, 90, 0, 150).into()).unwrap();
        }
    };
    dots(&mut context, 0..1500);
    context.state.scissor = Some(Region::new([pixel_rect(3, 5, 350, 201)]).unwrap().into());
    context.stroke(&signal(20_000), &Stroke::new(0.3), &Color::rgba8(0, 0, 200, 200).into()).unwrap();
    context.state.scissor = None;
    dots(&mut context, 1500..2000);
    pixels(&mut context)
}

#[test]
fn sharing_the_geometry_among_threads_changes_no_pixel() {
    let cases = QUALITIES.map(|quality| (PixelFormat::RGBA_PRE, quality, 1));
    let others = [(PixelFormat::Srgb565, Quality::BETTER, 1), (PixelFormat::RGBA, Quality::BETTER, 4)];
    for (format, quality, samples) in cases.into_iter().chain(others) {
        let draw = |threads| scene(format, quality, &Options::default().with_samples(samples).with_threads(threads));
        let alone = draw(1);
        assert!(draw(2) == alone && draw(5) == alone, "{format:?} {quality:?} {samples}");
    }
}

/// Notes the threads that it runs on. It lingers, so that the first cannot do all the work before a second wakes.
#[derive(Clone, Default)]
struct Witness(Arc<Mutex<HashSet<ThreadId>>>);

impl Flattener for Witness {
    fn flatten(&mut self, path: &Path, view: &View, out: &mut Outline) {
        let mut threads = self.0.lock().unwrap();
        threads.insert(std::thread::current().id());
        let is_alone = threads.len() == 1;
        drop(threads);
        if is_alone {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        StandardFlattener.flatten(path, view, out);
    }
}

#[test]
fn that_scene_does_reach_the_parallel_geometry_phase() {
    let witness = Witness::default();
    let options = Options::default().with_threads(2).with_stages(Stages::default().with_flattener(witness.clone()));
    scene(PixelFormat::RGBA_PRE, Quality::FASTER, &options);
    assert_eq!(witness.0.lock().unwrap().len(), 2);
}

#[test]
fn drawing_fits_a_stack_of_80_kib() {
    for samples in [1, 4] {
        let options = Options::default().with_threads(1).with_samples(samples);
        let draw = move || scene(PixelFormat::RGBA, Quality::BETTER, &options);
        let on_small_stack = std::thread::Builder::new().stack_size(80 << 10).spawn(draw.clone()).unwrap();
        assert!(on_small_stack.join().unwrap() == draw());
    }
}
