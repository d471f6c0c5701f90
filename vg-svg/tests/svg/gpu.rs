//! `--executor gpu`.

use crate::support::{CORNER, render, svg};
use conformance::needs_package;
use libtest_mimic::{Failed, Trial};
use vg_api::gpu::Gpu;

/// Mesa complains on standard error where `XDG_RUNTIME_DIR` is not set.
const ON_GPU: &str = "--executor gpu XDG_RUNTIME_DIR=/nonexistent";

/// The bound is the one that the CPU's picture is held to against resvg.
fn draws_the_sample_as_the_cpu_does() -> Result<(), Failed> {
    let sample = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../samples/balloons.svg"))?;
    let [cpu, gpu] =
        ["", ON_GPU].map(|executor| render(&sample, &format!("--width 300 --background white {executor}")).png());
    let errors =
        cpu.pixels.as_flattened().iter().zip(gpu.pixels.as_flattened()).map(|(a, b)| f64::from(a.abs_diff(*b)));
    let mean = errors.sum::<f64>() / (cpu.pixels.len() * 4) as f64;
    assert!(cpu.size == gpu.size && mean < 1.0, "{mean}");
    assert!(render(svg(CORNER), ON_GPU).png().is_corner());
    Ok(())
}

/// This build of wgpu has no OpenGL, so asking for it leaves no adapter.
fn says_that_there_is_no_adapter() -> Result<(), Failed> {
    render(svg(CORNER), &format!("{ON_GPU} WGPU_BACKEND=gl")).refused(&["no graphics adapter"]);
    Ok(())
}

pub fn trials() -> Vec<Trial> {
    let has_adapter = || Gpu::shared().is_ok();
    vec![
        needs_package(
            "gpu::draws_the_sample_as_the_cpu_does",
            "mesa-vulkan-drivers",
            has_adapter,
            draws_the_sample_as_the_cpu_does,
        ),
        Trial::test("gpu::says_that_there_is_no_adapter", says_that_there_is_no_adapter),
    ]
}
