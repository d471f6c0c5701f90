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

fn main() -> ExitCode {
    let report = Arc::new(Report::new(Path::new(env!("CARGO_TARGET_TMPDIR")).join("conformance")));
    let mut trials = vec![Trial::test("references_are_the_oracles", || Ok(conformance::check_references()?))];
    trials.extend(broken::trials());
    #[cfg(feature = "compare")]
    trials.extend(compare::trials());
    for executor in executors() {
        for scene in scenes() {
            let (name, package) = (format!("{}::{}", executor.name, scene.name()), executor.package);
            let (options, executor, report) = (executor.variants[0].1.clone(), executor.clone(), report.clone());
            let test = move || run(&scene, &executor, &report);
            trials.push(match package {
                Some(package) => {
                    needs_package(name, package, move || Context::new(1, 1, PixelFormat::RGBA, &options).is_ok(), test)
                }
                None => Trial::test(name, test),
            });
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
