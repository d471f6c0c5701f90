//! Times the engine beside other renderers, and beside itself under other conditions.
//!
//! The contestants of a table take turns on each scene, so that a change in the machine's speed reaches them all,
//! and the median frame counts. The view changes on every frame.

#[cfg(feature = "bench-gpu")]
mod gpu;
mod ours;
mod peers;
mod scene;

use crate::{BenchOptions, process::Result};
use ours::{Clip, Ours};
use scene::Scene;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use std::time::Instant;
use vg_api::{Options, PixelFormat, Quality, geom::kurbo::Affine};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<std::alloc::System> = &INSTRUMENTED_SYSTEM;

/// Clears, draws a scene under a view, and finishes.
type Frame<'a> = Box<dyn FnMut(Affine) -> Result + 'a>;

/// Each contestant's median frame, in milliseconds.
fn race(scene: &Scene, frames: &mut [Frame<'_>], rounds: u32) -> Result<Vec<f64>> {
    let mut times = vec![Vec::new(); frames.len()];
    for round in 0..rounds {
        for (frame, times) in frames.iter_mut().zip(&mut times) {
            for number in round * 4..round * 4 + 4 {
                let start = Instant::now();
                frame(scene.view(number))?;
                times.push(start.elapsed().as_secs_f64() * 1e3);
            }
        }
    }
    Ok(times.into_iter().map(median).collect())
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn heading(title: &str, columns: &[&str]) {
    println!("\n{title}\n\n| scene | {} |\n|---|{}", columns.join(" | "), "---:|".repeat(columns.len()));
}

fn row(name: &str, cells: impl IntoIterator<Item = f64>) {
    println!("| {name} |{}", cells.into_iter().map(|cell| format!(" {cell:.2} |")).collect::<String>());
}

fn beside_peers(scenes: &[Scene], base: &Ours, options: &BenchOptions) -> Result {
    heading(
        "Milliseconds for a frame, and speed over the faster peer",
        &["vello_cpu", "tiny-skia", "FASTER", "BETTER", "FASTER ×", "BETTER ×"],
    );
    let mut logs = [0.0; 2];
    for scene in scenes {
        let better = Ours { quality: Quality::BETTER, ..base.clone() };
        let mut frames =
            [peers::vello(scene, options.threads), peers::tiny_skia(scene)?, base.load(scene)?, better.load(scene)?];
        let times = race(scene, &mut frames, options.rounds)?;
        let speeds = [2, 3].map(|ours| times[0].min(times[1]) / times[ours]);
        logs = [0, 1].map(|i| logs[i] + speeds[i].ln());
        row(&scene.name, times.into_iter().chain(speeds));
    }
    let [faster, better] = logs.map(|sum| (sum / scenes.len() as f64).exp());
    println!("| geometric mean | | | | | {faster:.2} | {better:.2} |");
    Ok(())
}

fn other_surfaces(scenes: &[Scene], base: &Ours, rounds: u32) -> Result {
    heading(
        "Time over that on a plain premultiplied surface",
        &["straight 8888", "565", "scissor", "mask", "soft mask"],
    );
    let formats = [base.format, PixelFormat::RGBA, PixelFormat::Srgb565].map(|format| Ours { format, ..base.clone() });
    let clips = [Clip::Scissor, Clip::Mask, Clip::SoftMask].map(|clip| Ours { clip, ..base.clone() });
    for scene in scenes {
        let mut frames = formats.iter().chain(&clips).map(|ours| ours.load(scene)).collect::<Result<Vec<_>>>()?;
        let times = race(scene, &mut frames, rounds)?;
        row(&scene.name, times[1..].iter().map(|time| time / times[0]));
    }
    Ok(())
}

fn memory(scenes: &[Scene], base: &Ours) -> Result {
    heading("Memory beyond the surface and the scene's objects", &["draws", "allocations in a warm frame", "MiB"]);
    for scene in scenes {
        let mut frame = Ours { quality: Quality::BETTER, ..base.clone() }.load(scene)?;
        let all = Region::new(ALLOCATOR);
        (0..24).try_for_each(|number| frame(scene.view(number)))?;
        let last = Region::new(ALLOCATOR);
        frame(scene.view(24))?;
        let (last, all) = (last.change(), all.change());
        let held = (all.bytes_allocated as f64 - all.bytes_deallocated as f64) / f64::from(1 << 20);
        println!("| {} | {} | {} | {held:.1} |", scene.name, scene.draws.len(), last.allocations + last.reallocations);
    }
    Ok(())
}

fn scaling(base: &Ours, rounds: u32) -> Result {
    heading("Time for ten times as much, over the time for one", &["FASTER", "BETTER"]);
    for (name, small, large) in scene::tenfold() {
        let both = [Quality::FASTER, Quality::BETTER].map(|quality| Ours { quality, ..base.clone() });
        let mut frames = [both[0].load(&small)?, both[0].load(&large)?, both[1].load(&small)?, both[1].load(&large)?];
        let times = race(&small, &mut frames, rounds)?;
        row(name, [times[1] / times[0], times[3] / times[2]]);
    }
    heading("Microseconds for a small frame", &["one thread", "every core"]);
    let scene = scene::small();
    let [one, all] = [1, 0].map(|threads| Ours { options: base.options.clone().with_threads(threads), ..base.clone() });
    row(
        &scene.name,
        race(&scene, &mut [one.load(&scene)?, all.load(&scene)?], rounds * 50)?.iter().map(|time| time * 1e3),
    );
    Ok(())
}

pub fn run(options: &BenchOptions) -> Result {
    let mut scenes = options.files.iter().map(|file| Scene::from_svg(file)).collect::<Result<Vec<_>>>()?;
    if scenes.is_empty() {
        scenes = scene::built_in()?;
    }
    scenes.retain(|scene| scene.name.contains(&options.only));
    if scenes.is_empty() {
        return Err(format!("no scene's name contains {:?}", options.only).into());
    }
    let engine = Options::from_env()?.with_executor(vg_api::ExecutorKind::Cpu).with_threads(options.threads.into());
    println!("{}", vg_api::Context::new(1, 1, PixelFormat::RGBA, &engine)?.renderer());
    let base = Ours { options: engine, quality: Quality::FASTER, format: PixelFormat::RGBA_PRE, clip: Clip::None };
    #[cfg(feature = "bench-gpu")]
    if options.gpu {
        return gpu::table(&scenes, &base, options.rounds);
    }
    beside_peers(&scenes, &base, options)?;
    other_surfaces(&scenes, &base, options.rounds)?;
    let everything = options.files.is_empty() && options.only.is_empty();
    scenes.extend(everything.then(scene::crowd));
    memory(&scenes, &base)?;
    if everything { scaling(&base, options.rounds) } else { Ok(()) }
}
