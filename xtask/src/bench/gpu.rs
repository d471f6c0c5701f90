//! The GPU executor beside the CPU's, with the time that its frames cost the host.

use super::timing::{Schedule, median, milliseconds_since};
use crate::engine::rust_api::Setup;
use crate::process::Result;
use crate::scene::Scene;
use crate::table::{heading, row};
use std::time::Instant;
use vg_api::{Context, ExecutorKind, Quality, gpu::Gpu};

/// The median frame on the CPU, on the GPU, and on the GPU until its last submission, in milliseconds.
fn times(scene: &Scene, cpu: &Setup, gpu: &Gpu, schedule: Schedule) -> Result<[f64; 3]> {
    let mut on_cpu = cpu.load(scene, schedule.mode)?;
    let options = cpu.options.clone().with_executor(ExecutorKind::Gpu);
    let mut on_gpu = Setup { options, ..cpu.clone() }.load(scene, schedule.mode)?;
    let mut host = Vec::new();
    let times = schedule.take_turns(2, |contestant, number| {
        if contestant == 0 {
            return schedule.time(scene, &mut *on_cpu, number);
        }
        let submitting = schedule.time(scene, &mut *on_gpu, number)?;
        let submitted = Instant::now();
        gpu.wait()?;
        host.push(submitting);
        Ok(submitting + milliseconds_since(submitted))
    })?;
    Ok([times[0], times[1], median(host)])
}

pub fn table(scenes: &[Scene], base: &Setup, schedule: Schedule) -> Result {
    println!("{}, {} mode", Context::new(1, 1, base.format, &base.options)?.renderer(), schedule.mode);
    let gpu = Gpu::shared()?;
    heading(
        &format!("Milliseconds for a frame on {}, and the host's part of them", gpu.name()),
        &["CPU FASTER", "GPU FASTER", "host", "CPU BETTER", "GPU BETTER", "host"],
    );
    for scene in scenes {
        let at = |quality| times(scene, &Setup { quality, ..base.clone() }, &gpu, schedule);
        row(&scene.name, [at(Quality::FASTER)?, at(Quality::BETTER)?].concat());
    }
    Ok(())
}
