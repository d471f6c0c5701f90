//! Every developer task. `cargo xtask help` lists them.

mod arm;
#[cfg(feature = "bench")]
mod bench;
mod compare;
mod fuzz;
mod install;
mod process;
#[cfg(feature = "conformance")]
mod references;

use clap::{Args, Parser};
use process::{Result, cargo, run};
use std::path::PathBuf;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every test. One that needs a system package is skipped with the package's name, unless CI=true.
    Test,
    /// Run the stage and conformance tests on NEON, under emulation.
    TestArm,
    /// Time the engine beside vello_cpu and tiny-skia.
    Bench(BenchOptions),
    /// Measure every implementation of a stage for time, output size and error.
    Compare(compare::Options),
    /// Make the conformance scenes' reference images what the oracle gives.
    References,
    /// Create, draw and destroy a million times through the C interface, and check that memory stays flat.
    Soak,
    /// Run the fuzz targets. Needs cargo-fuzz.
    Fuzz(fuzz::Options),
    /// Write the C headers from the Rust definitions.
    Headers,
    /// Install the C library, its headers, openvg.pc and the vg command.
    Install(install::Options),
}

#[derive(Args)]
struct BenchOptions {
    /// SVG files to time in place of the built-in scenes.
    files: Vec<PathBuf>,
    /// Threads for each engine that can use them.
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: u16,
    /// Turns that each engine takes on a scene, of four frames each.
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Time only the scenes whose name contains this.
    #[arg(long, default_value = "")]
    only: String,
    /// Time the GPU executor beside the CPU's, in place of the other tables.
    #[arg(long)]
    gpu: bool,
}

/// Runs the same task again, in an optimised build of this program that has `feature`.
#[allow(dead_code, reason = "a build with every feature has no use for it")]
fn again_with(feature: &str) -> Result {
    let mut command = cargo(&["run", "--quiet", "--release", "--package", "xtask", "--features", feature, "--"]);
    run(command.args(std::env::args_os().skip(1)).current_dir(std::env::current_dir()?))
}

fn perform(task: Task) -> Result {
    match task {
        Task::Test => run(&mut cargo(&["test", "--workspace", "--exclude", "xtask", "--all-features"])),
        Task::TestArm => arm::test(),
        #[cfg(not(feature = "bench-gpu"))]
        Task::Bench(BenchOptions { gpu: true, .. }) => again_with("bench-gpu"),
        #[cfg(feature = "bench")]
        Task::Bench(options) => bench::run(&options),
        #[cfg(not(feature = "bench"))]
        Task::Bench(_) => again_with("bench"),
        #[cfg(feature = "conformance")]
        Task::Compare(options) => compare::run(&options),
        #[cfg(feature = "conformance")]
        Task::References => references::regenerate(),
        #[cfg(not(feature = "conformance"))]
        Task::Compare(_) | Task::References => again_with("conformance"),
        Task::Soak => run(&mut cargo(&["bench", "--package", "vg-capi", "--no-default-features", "--bench", "soak"])),
        Task::Fuzz(options) => fuzz::run(&options),
        Task::Headers => {
            run(cargo(&["test", "--package", "vg-capi", "--test", "interface", "headers"]).env("VG_WRITE_HEADERS", "1"))
        }
        Task::Install(options) => install::run(&options),
    }
}

fn main() -> std::process::ExitCode {
    match perform(Task::parse()) {
        Ok(()) => std::process::ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error}");
            std::process::ExitCode::FAILURE
        }
    }
}
