//! The C library beside vello_cpu, tiny-skia and Blend2D.

use super::picture::{EdgeMixing, Picture};
use super::timing::Schedule;
use crate::engine::openvg::{OpenVg, Quality};
use crate::engine::{self, Player, blend2d::Blend2d, skia::Skia, vello::Vello};
use crate::ffi;
use crate::options::{BenchOptions, Mode};
use crate::process::{Result, cargo, run, target_folder};
use crate::scene::{SIDE, Scene};
use crate::table::{geometric_mean, heading, row};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
enum Contestant<'a> {
    Vello,
    Skia,
    Blend2d(&'a ffi::blend2d::Functions),
    Vg(&'a ffi::openvg::Functions, Quality),
}

impl<'a> Contestant<'a> {
    fn name(self) -> &'static str {
        match self {
            Self::Vello => "vello_cpu",
            Self::Skia => "tiny-skia",
            Self::Blend2d(_) => "Blend2D",
            Self::Vg(_, quality) => quality.name(),
        }
    }

    fn mixing(self) -> EdgeMixing {
        if let Self::Vg(_, Quality::Better) = self { EdgeMixing::Linear } else { EdgeMixing::Srgb }
    }

    fn can_draw(self, scene: &Scene) -> bool {
        !(matches!(self, Self::Blend2d(_)) && scene.has_dashes())
    }

    fn load(self, scene: &Scene, mode: Mode, threads: u16) -> Result<Box<dyn Player + 'a>> {
        debug_assert_eq!(scene.side, SIDE);
        match self {
            Self::Vello => engine::load(Vello::new(SIDE, threads), scene, mode),
            Self::Skia => engine::load(Skia::new(SIDE)?, scene, mode),
            Self::Blend2d(functions) => engine::load(Blend2d::new(functions, SIDE, threads)?, scene, mode),
            Self::Vg(functions, quality) => engine::load(OpenVg::new(functions, quality), scene, mode),
        }
    }
}

/// How one contestant did on one scene.
struct Outcome {
    name: &'static str,
    milliseconds: f64,
    picture: Picture,
    mixing: EdgeMixing,
}

/// vg's speed over the best peer of one scene.
struct Speed<'a> {
    scene: &'a Scene,
    /// In the order of [`Quality::ALL`].
    ratios: [f64; 2],
}

pub fn table(scenes: &[Scene], options: &BenchOptions, schedule: Schedule) -> Result {
    let blend2d = options.blend2d.as_deref().map(ffi::blend2d::Functions::load).transpose()?;
    let library = options.openvg.clone().map_or_else(build_library, Ok)?;
    let vg = ffi::openvg::Functions::with_surface(&library, SIDE, options.scenes.multisampled)?;

    // The first draws the reference picture, and the last two are ours.
    let mut contestants = vec![Contestant::Vello, Contestant::Skia];
    contestants.extend(blend2d.as_ref().map(Contestant::Blend2d));
    contestants.extend(Quality::ALL.map(|quality| Contestant::Vg(&vg, quality)));
    let names: Vec<_> = contestants.iter().map(|contestant| contestant.name()).collect();

    let sampling = if options.scenes.multisampled { ", multisampled" } else { "" };
    let conditions = format!("{}, {} mode{sampling}", vg.renderer(), schedule.mode);
    println!("{conditions}");
    heading(
        "Milliseconds for a frame, and speed over the best peer",
        &[&names[..], &["FASTER ×", "BETTER ×"]].concat(),
    );

    let mut speeds = Vec::new();
    let mut errors = Vec::new();
    let mut warnings = Vec::new();
    for scene in scenes {
        let outcomes = race(scene, &contestants, schedule, options.threads)?;
        let (peers, ours) = outcomes.split_last_chunk::<2>().expect("vg draws every scene");
        let best_peer = peers.iter().map(|peer| peer.milliseconds).fold(f64::INFINITY, f64::min);
        let ratios = ours.each_ref().map(|outcome| best_peer / outcome.milliseconds);
        let time =
            |name: &&str| outcomes.iter().find(|outcome| outcome.name == *name).map(|outcome| outcome.milliseconds);
        row(&scene.name, names.iter().map(time).chain(ratios.map(Some)));
        speeds.push(Speed { scene, ratios });
        let reference = &peers[0].picture;
        errors.extend(wrong_pictures(scene, ours, reference));
        // Peers may rightly differ from each other on a user's file, as in how a gradient's alpha is interpolated.
        warnings.extend(wrong_pictures(scene, &peers[1..], reference));
        if let Some(folder) = &options.pictures {
            save_pictures(folder, scene, &outcomes)?;
        }
    }
    summarise(&speeds, names.len(), &conditions);
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    if errors.is_empty() {
        return Ok(());
    }
    Err(format!("wrong pictures, which --pictures will save:\n{}", errors.join("\n")).into())
}

/// The library as a user builds it.
fn build_library() -> Result<PathBuf> {
    run(&mut cargo(&["build", "--quiet", "--release", "--package", "vg-capi"]))?;
    Ok(target_folder().join("release").join(libloading::library_filename("OpenVG")))
}

/// The outcomes of the contestants that can draw the scene, in their order.
fn race(scene: &Scene, contestants: &[Contestant<'_>], schedule: Schedule, threads: u16) -> Result<Vec<Outcome>> {
    let able: Vec<_> = contestants.iter().filter(|contestant| contestant.can_draw(scene)).collect();
    let mut players =
        able.iter().map(|contestant| contestant.load(scene, schedule.mode, threads)).collect::<Result<Vec<_>>>()?;
    let times = schedule.race(scene, &mut players)?;

    // The two qualities share a surface, so each player draws once more just before its pixels are read.
    let frame = scene.frame(schedule.mode, 1);
    let mut outcomes = Vec::new();
    for ((contestant, player), milliseconds) in able.iter().zip(&mut players).zip(times) {
        player.play(&frame)?;
        let picture = Picture { side: scene.side, pixels: player.pixels()? };
        outcomes.push(Outcome { name: contestant.name(), milliseconds, picture, mixing: contestant.mixing() });
    }
    Ok(outcomes)
}

/// A line for each picture that is too far from the reference.
fn wrong_pictures(scene: &Scene, outcomes: &[Outcome], reference: &Picture) -> Vec<String> {
    let complaint = |outcome: &Outcome| {
        let difference = outcome.picture.difference(reference);
        let allowance = reference.allowance(outcome.mixing);
        let culprit = format!("{} on {}", outcome.name, scene.name);
        (difference > allowance)
            .then(|| format!("{culprit} is {difference:.2} levels from vello_cpu, where edges explain {allowance:.2}"))
    };
    outcomes.iter().filter_map(complaint).collect()
}

fn save_pictures(folder: &Path, scene: &Scene, outcomes: &[Outcome]) -> Result {
    std::fs::create_dir_all(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    outcomes
        .iter()
        .try_for_each(|outcome| outcome.picture.save(&folder.join(format!("{}-{}.png", scene.name, outcome.name))))
}

/// Ends the table with the means, and names the worst scenes below it.
fn summarise(speeds: &[Speed<'_>], time_columns: usize, conditions: &str) {
    // The fastest peer cannot dash, and a large lead over the others there would raise the mean unfairly.
    let undashed = || speeds.iter().filter(|speed| !speed.scene.has_dashes());
    let means = [0, 1].map(|quality| geometric_mean(undashed().map(|speed| speed.ratios[quality])));
    row("geometric mean, without dashes", std::iter::repeat_n(None, time_columns).chain(means));

    println!("\nSpeed over the best peer for {conditions}:");
    for (index, quality) in Quality::ALL.into_iter().enumerate() {
        let worst = speeds.iter().min_by(|a, b| a.ratios[index].total_cmp(&b.ratios[index])).expect("there is a scene");
        let mean = means[index].map(|mean| format!("geometric mean {mean:.2}, ")).unwrap_or_default();
        println!("- {}: {mean}worst {:.2} ({})", quality.name(), worst.ratios[index], worst.scene.name);
    }
}
