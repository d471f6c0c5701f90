//! Building for 64-bit ARM and running under QEMU.

use crate::process::{Result, cargo, output, run, target_folder};
use std::path::{Path, PathBuf};
use std::process::Command;

const TARGET: &str = "aarch64-unknown-linux-gnu";
const PACKAGES: [&str; 8] =
    ["vg-block", "vg-geom", "vg-stroke", "vg-raster", "vg-image", "vg-paint", "vg-blend", "conformance"];

pub struct Toolchain {
    rustc: &'static str,
    /// Where QEMU finds the loader and the C library.
    pub system_root: &'static str,
}

impl Toolchain {
    /// Fails with the name of a package that is missing.
    pub fn find() -> Result<Self> {
        for (program, packages) in [
            ("aarch64-linux-gnu-gcc", "gcc-aarch64-linux-gnu and libc6-dev-arm64-cross"),
            ("qemu-aarch64", "qemu-user"),
        ] {
            output(program, &["--version"]).ok_or(format!("{program} is missing: install Debian's {packages}"))?;
        }
        let has_target = |rustc: &&str| {
            output(rustc, &["--print", "target-libdir", "--target", TARGET])
                .is_some_and(|folder| Path::new(&folder).is_dir())
        };
        let rustc = ["rustc", "/usr/bin/rustc"].into_iter().find(has_target).ok_or(format!(
            "no rustc has {TARGET}: run `rustup target add {TARGET}`, or install Debian's rustc-web and libstd-rust-web-dev:arm64"
        ))?;
        // With arm64 packages installed, the system's loader and C library must be used together.
        let system_root = if Path::new("/lib/ld-linux-aarch64.so.1").exists() { "/" } else { "/usr/aarch64-linux-gnu" };
        Ok(Self { rustc, system_root })
    }

    /// A cargo command that builds for ARM, and runs what it builds under QEMU.
    pub fn cargo(&self, arguments: &[&str]) -> Command {
        let mut command = cargo(arguments);
        command
            .args(["--target", TARGET])
            .env("RUSTC", self.rustc)
            .env("CARGO_TARGET_DIR", target_folder().join("arm"))
            .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
            .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", format!("qemu-aarch64 -L {}", self.system_root));
        command
    }
}

/// Where release builds for ARM appear.
pub fn release_folder() -> PathBuf {
    target_folder().join("arm").join(TARGET).join("release")
}

pub fn test() -> Result {
    let mut command = Toolchain::find()?.cargo(&["test", "--tests"]);
    command.args(PACKAGES.iter().flat_map(|package| ["--package", package]));
    // Emulation is some twenty times slower, so the property tests try fewer cases.
    run(command.env("PROPTEST_CASES", "24"))
}
