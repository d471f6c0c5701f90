//! Times the engine beside other renderers, and beside itself under other conditions.
//!
//! Beside the peers it is called through `libOpenVG.so`. The other tables use the Rust interface.

mod conditions;
#[cfg(feature = "bench-gpu")]
mod gpu;
mod peers;
mod picture;
mod timing;

use crate::engine::rust_api::{Clip, Setup};
use crate::options::{BenchOptions, Mode};
use crate::process::{self, Result};
use crate::scene::{self, built_in};
use std::process::Command;
use timing::Schedule;
use vg_api::{ExecutorKind, Options, PixelFormat, Quality};

pub fn run(options: &BenchOptions) -> Result {
    // The C library takes its settings from the environment, and a process cannot safely change its own.
    let threads = options.threads.to_string();
    let settings = [("VG_THREADS", threads.as_str()), ("VG_EXECUTOR", "cpu")];
    if settings.iter().any(|(name, wanted)| std::env::var(name).as_deref() != Ok(wanted)) {
        let mut again = Command::new(std::env::current_exe()?);
        return process::replace_with(again.args(std::env::args_os().skip(1)).envs(settings));
    }

    let mut scenes = scene::chosen(&options.scenes)?;
    let default_mode = if options.gpu { Mode::Retained } else { Mode::Changing };
    let schedule = Schedule { mode: options.mode.unwrap_or(default_mode), rounds: options.rounds };
    let samples = if options.scenes.multisampled { 4 } else { 1 };
    let engine = Options::from_env()?
        .with_executor(ExecutorKind::Cpu)
        .with_threads(options.threads.into())
        .with_samples(samples);
    let base = Setup { options: engine, quality: Quality::FASTER, format: PixelFormat::RGBA_PRE, clip: Clip::None };
    #[cfg(feature = "bench-gpu")]
    if options.gpu {
        return gpu::table(&scenes, &base, schedule);
    }

    peers::table(&scenes, options, schedule)?;
    // The remaining tables are about this checkout, and would be taken for those of the named library.
    if options.peers_only || options.openvg.is_some() {
        return Ok(());
    }
    conditions::other_surfaces(&scenes, &base, schedule)?;
    let everything = options.scenes.files.is_empty() && options.scenes.only.is_empty();
    scenes.extend(everything.then(|| built_in::crowd(options.scenes.seed)));
    conditions::memory(&scenes, &base, schedule.mode)?;
    if everything {
        conditions::scaling(&base, schedule, options.scenes.seed)?;
        conditions::small_frame(&base, schedule, options.scenes.seed)?;
    }
    Ok(())
}
