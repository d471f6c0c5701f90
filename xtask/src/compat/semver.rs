//! `cargo semver-checks` on every library crate of the release.

use crate::process::{Result, cargo, output, root, run};
use std::path::{Path, PathBuf};

/// Items that moved to another crate, which the tool reports as removed although their old paths still work.
/// `vg-api/tests/engine/moved.rs` uses each by that path. No other finding is accepted.
const MOVED: [&str; 4] = ["struct vg_api::SimdLevel", "struct vg_image::Colors", "struct vg_image::Points", "LANES in"];

/// The lints under which it does so.
const REMOVAL_LINTS: [&str; 2] = ["struct_missing", "pub_module_level_const_missing"];

pub fn check(released: &Path, folder: &Path) -> Result {
    output("cargo", &["semver-checks", "--version"]).ok_or("run `cargo install --locked cargo-semver-checks` first")?;
    let old = describe(released, folder, "released")?;
    let new = describe(root(), folder, "current")?;
    let mut broken = Vec::new();
    for file in old.read_dir()? {
        let name = file?.file_name();
        let mut command = cargo(&["semver-checks", "--release-type", "minor", "--color", "never"]);
        command.arg("--baseline-rustdoc").arg(old.join(&name)).arg("--current-rustdoc").arg(new.join(&name));
        let outcome = command.output()?;
        let report = String::from_utf8_lossy(&outcome.stdout);
        println!("checked {}", name.display());
        if !outcome.status.success() && !has_only_moves(&report) {
            println!("{report}{}", String::from_utf8_lossy(&outcome.stderr));
            broken.push(name.display().to_string());
        }
    }
    if broken.is_empty() {
        Ok(())
    } else {
        Err(format!("the released interface changed: {}", broken.join(", ")).into())
    }
}

/// Has rustdoc describe each library of `tree` in JSON, and returns the folder of those files.
///
/// The tool could do this itself, but would build all dependencies afresh for each crate and version.
fn describe(tree: &Path, folder: &Path, name: &str) -> Result<PathBuf> {
    let build = folder.join("build");
    let mut command = cargo(&["doc", "--workspace", "--exclude", "xtask", "--lib", "--all-features", "--no-deps"]);
    let flags = "-Z unstable-options --output-format json --document-private-items --document-hidden-items";
    command.current_dir(tree).env("CARGO_TARGET_DIR", &build);
    command.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", format!("{flags} --cap-lints allow"));
    // The two trees have crates of the same names and versions, which cargo must not take for each other's.
    run(cargo(&["clean", "--quiet", "--workspace"]).current_dir(tree).env("CARGO_TARGET_DIR", &build))?;
    run(&mut command)?;

    let described = folder.join(name);
    if described.exists() {
        std::fs::remove_dir_all(&described)?;
    }
    std::fs::rename(build.join("doc"), &described)?;
    for file in described.read_dir()? {
        let path = file?.path();
        if path.extension().is_none_or(|extension| extension != "json") {
            std::fs::remove_file(path)?;
        }
    }
    Ok(described)
}

/// Whether a report has findings, and all are removals of [`MOVED`] items.
///
/// Each lint has a part that starts with `--- failure NAME:`, and lists its findings after `Failed in:`.
fn has_only_moves(report: &str) -> bool {
    let parts: Vec<_> = report.split("--- failure ").skip(1).collect();
    let is_of_moves = |part: &&str| {
        let Some((lint, _)) = part.split_once(':') else { return false };
        let Some((_, findings)) = part.split_once("Failed in:\n") else { return false };
        let is_move = |finding: &str| {
            let rest = MOVED.iter().find_map(|item| finding.trim_start().strip_prefix(item));
            rest.is_some_and(|rest| rest.starts_with([',', ' ']))
        };
        REMOVAL_LINTS.contains(&lint) && findings.lines().take_while(|line| line.starts_with(' ')).all(is_move)
    };
    !parts.is_empty() && parts.iter().all(is_of_moves)
}
