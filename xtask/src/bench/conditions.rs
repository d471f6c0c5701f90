//! The engine beside itself: on other surfaces, under clips, and on more or less work.

use super::timing::Schedule;
use crate::engine::rust_api::{Clip, Setup};
use crate::options::Mode;
use crate::process::Result;
use crate::scene::{Figure, Scene, built_in};
use crate::table::{heading, row};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use vg_api::{PixelFormat, Quality};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<std::alloc::System> = &INSTRUMENTED_SYSTEM;

/// Enough for every buffer and cache to reach its lasting size.
const WARM_UP_FRAMES: u32 = 24;

fn race(scene: &Scene, setups: &[Setup], schedule: Schedule) -> Result<Vec<f64>> {
    let mut players = setups.iter().map(|setup| setup.load(scene, schedule.mode)).collect::<Result<Vec<_>>>()?;
    schedule.race(scene, &mut players)
}

pub fn other_surfaces(scenes: &[Scene], base: &Setup, schedule: Schedule) -> Result {
    heading(
        "Time over that on a plain premultiplied surface",
        &["straight 8888", "565", "scissor", "mask", "soft mask"],
    );
    let formats = [base.format, PixelFormat::RGBA, PixelFormat::Srgb565].map(|format| Setup { format, ..base.clone() });
    let clips = [Clip::Scissor, Clip::Mask, Clip::SoftMask].map(|clip| Setup { clip, ..base.clone() });
    let setups = [formats, clips].concat();
    for scene in scenes {
        let times = race(scene, &setups, schedule)?;
        row(&scene.name, times[1..].iter().map(|time| time / times[0]));
    }
    Ok(())
}

/// Each glyph counts as one.
fn draw_count(scene: &Scene) -> usize {
    scene.draws.iter().map(|draw| if let Figure::Text(text) = &draw.figure { text.glyphs.len() } else { 1 }).sum()
}

pub fn memory(scenes: &[Scene], base: &Setup, mode: Mode) -> Result {
    heading("Memory beyond the surface and the scene's objects", &["draws", "allocations in a warm frame", "MiB"]);
    for scene in scenes {
        let mut player = Setup { quality: Quality::BETTER, ..base.clone() }.load(scene, mode)?;
        let warm_frame = scene.frame(mode, WARM_UP_FRAMES);

        let since_cold = Region::new(ALLOCATOR);
        (0..WARM_UP_FRAMES).try_for_each(|number| player.play(&scene.frame(mode, number)))?;
        let since_warm = Region::new(ALLOCATOR);
        player.play(&warm_frame)?;
        let warm = since_warm.change();
        let all = since_cold.change();

        let allocations = warm.allocations + warm.reallocations;
        let mebibytes = (all.bytes_allocated as f64 - all.bytes_deallocated as f64) / f64::from(1 << 20);
        println!("| {} | {} | {allocations} | {mebibytes:.1} |", scene.name, draw_count(scene));
    }
    Ok(())
}

pub fn scaling(base: &Setup, schedule: Schedule, seed: u64) -> Result {
    heading("Time for ten times as much, over the time for one", &["FASTER", "BETTER"]);
    for pair in built_in::tenfold(seed) {
        let growth = |quality| -> Result<f64> {
            let setup = Setup { quality, ..base.clone() };
            let mut players = [setup.load(&pair[0], schedule.mode)?, setup.load(&pair[1], schedule.mode)?];
            let times =
                schedule.take_turns(2, |index, number| schedule.time(&pair[index], &mut *players[index], number))?;
            Ok(times[1] / times[0])
        };
        row(&pair[0].name, [growth(Quality::FASTER)?, growth(Quality::BETTER)?]);
    }
    Ok(())
}

pub fn small_frame(base: &Setup, schedule: Schedule, seed: u64) -> Result {
    heading("Microseconds for a small frame", &["one thread", "every core"]);
    let scene = built_in::small(seed);
    let setups = [1, 0].map(|threads| Setup { options: base.options.clone().with_threads(threads), ..base.clone() });
    // Frames this short need many more turns to give a steady median.
    let times = race(&scene, &setups, Schedule { rounds: schedule.rounds.saturating_mul(50), ..schedule })?;
    row(&scene.name, times.iter().map(|milliseconds| milliseconds * 1e3));
    Ok(())
}
