//! The release's examples, built on today's crates and run.
//!
//! They are copied beside today's for the while, where they need no second build of anything that the tests use.

use crate::process::{Result, cargo, root, run, target_folder};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Git ignores examples whose names start so.
const PREFIX: &str = "released_";

/// The examples of this name need a display, and take the number of frames to draw.
const WINDOWED: &str = "gauge";

/// Files that are removed again, however the check ends.
#[derive(Default)]
struct Copies(Vec<PathBuf>);

impl Drop for Copies {
    fn drop(&mut self) {
        self.0.iter().for_each(|file| _ = std::fs::remove_file(file));
    }
}

pub fn check(released: &Path, folder: &Path) -> Result {
    let built = target_folder().join("debug");
    let mut copies = Copies::default();
    let mut programs = Vec::new();
    let mut in_c = Vec::new();
    for source in sources(released)? {
        let name = source.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if source.extension().is_some_and(|extension| extension == "c") {
            in_c.push((name, source));
            continue;
        }
        let copy = root().join(source.strip_prefix(released)?).with_file_name(format!("{PREFIX}{name}.rs"));
        std::fs::copy(&source, &copy)?;
        copies.0.push(copy);
        programs.push((built.join("examples").join(format!("{PREFIX}{name}")), name));
    }
    run(&mut cargo(&["build", "--workspace", "--exclude", "xtask", "--all-features", "--lib", "--examples"]))?;

    for (name, source) in in_c {
        let program = folder.join(&name);
        let mut compile = Command::new("cc");
        compile.arg(source).arg("-I").arg(root().join("vg-capi/include")).arg("-o").arg(&program);
        run(compile.arg(built.join("libOpenVG.a")).args(["-lX11", "-lm", "-ldl", "-pthread"]))?;
        programs.push((program, name));
    }
    for (program, name) in programs {
        println!("running the released example {name}");
        let mut command = Command::new(if name == WINDOWED { Path::new("xvfb-run") } else { &program });
        if name == WINDOWED {
            command.arg("--auto-servernum").arg(&program).arg("3");
        }
        run(command.current_dir(folder).stdout(Stdio::null()))?;
    }
    Ok(())
}

/// The files in each crate's `examples`.
fn sources(tree: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for package in tree.read_dir()? {
        let Ok(examples) = package?.path().join("examples").read_dir() else { continue };
        for example in examples {
            files.push(example?.path());
        }
    }
    files.sort();
    Ok(files)
}
