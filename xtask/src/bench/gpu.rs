//! The GPU executor beside the CPU's, with the time that its frames cost the host.

use super::{Frame, heading, median, ours::Ours, race, row, scene::Scene};
use crate::process::Result;
use std::time::Instant;
use vg_api::{ExecutorKind, Quality, gpu::Gpu};

/// The median frame on the CPU, on the GPU, and on the GPU until its last submission, in milliseconds.
fn times(scene: &Scene, cpu: &Ours, gpu: &Gpu, rounds: u32) -> Result<[f64; 3]> {
    let mut submit =
        Ours { options: cpu.options.clone().with_executor(ExecutorKind::Gpu), ..cpu.clone() }.load(scene)?;
    let mut host = Vec::new();
    let whole: Frame<'_> = Box::new(|view| {
        let start = Instant::now();
        submit(view)?;
        host.push(start.elapsed().as_secs_f64() * 1e3);
        Ok(gpu.wait()?)
    });
    let times = race(scene, &mut [cpu.load(scene)?, whole], rounds)?;
    Ok([times[0], times[1], median(host)])
}

pub fn table(scenes: &[Scene], base: &Ours, rounds: u32) -> Result {
    let gpu = Gpu::shared()?;
    heading(
        &format!("Milliseconds for a frame on {}, and the host's part of them", gpu.name()),
        &["CPU FASTER", "GPU FASTER", "host", "CPU BETTER", "GPU BETTER", "host"],
    );
    for scene in scenes {
        let at = |quality| times(scene, &Ours { quality, ..base.clone() }, &gpu, rounds);
        row(&scene.name, [at(Quality::FASTER)?, at(Quality::BETTER)?].concat());
    }
    Ok(())
}
