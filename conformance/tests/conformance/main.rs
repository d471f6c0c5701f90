//! Runs every scene on every executor, quality and set of vector instructions.

mod broken;
#[cfg(feature = "compare")]
mod compare;

use conformance::{Executor, Expectation, QUALITIES, Report, Scene, executors, needs_package, scenes};
use libtest_mimic::{Arguments, Failed, Trial};
use std::{path::Path, process::ExitCode, sync::Arc};
use vg_api::{Context, PixelFormat};

fn run(scene: &Scene, executor: &Executor, report: &Report) -> Result<(), Failed> {
    let mut failures = Vec::new();
    for (quality_name, quality) in QUALITIES {
        let expectation = Expectation::new(scene, quality, (executor.edge_samples)(quality))?;
        for (variant, options) in &executor.variants {
            if let Some(mismatch) = expectation.judge(&scene.render(options, quality)?) {
                let name = format!("{}-{}-{quality_name}-{variant}", scene.name(), executor.name);
                failures.push(format!("{name}: {mismatch}; see {}", report.add(&name, &mismatch)?.display()));
            }
        }
    }
    if failures.is_empty() { Ok(()) } else { Err(failures.join("\n").into()) }
}

/// The test of one scene, which is skipped if the executor lacks its package.
fn trial(scene: Scene, executor: Executor, report: Arc<Report>) -> Trial {
    let name = format!("{}::{}", executor.name, scene.name());
    let package = executor.package;
    let (_, options) = executor.variants[0].clone();
    let is_installed = move || Context::new(1, 1, PixelFormat::RGBA, &options).is_ok();
    let test = move || run(&scene, &executor, &report);
    match package {
        Some(package) => needs_package(name, package, is_installed, test),
        None => Trial::test(name, test),
    }
}

fn main() -> ExitCode {
    let report = Arc::new(Report::new(Path::new(env!("CARGO_TARGET_TMPDIR")).join("conformance")));
    let mut trials = vec![Trial::test("references_are_the_oracles", || Ok(conformance::check_references()?))];
    trials.extend(broken::trials());
    #[cfg(feature = "compare")]
    trials.extend(compare::trials());
    for executor in executors() {
        trials.extend(scenes().into_iter().map(|scene| trial(scene, executor.clone(), report.clone())));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
