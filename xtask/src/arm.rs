//! The tests on 64-bit ARM, under QEMU.

use crate::process::{Result, cargo, output, run, target_folder};
use std::path::Path;

const TARGET: &str = "aarch64-unknown-linux-gnu";
const PACKAGES: [&str; 7] = ["vg-geom", "vg-stroke", "vg-raster", "vg-image", "vg-paint", "vg-blend", "conformance"];

pub fn test() -> Result {
    for (program, packages) in
        [("aarch64-linux-gnu-gcc", "gcc-aarch64-linux-gnu and libc6-dev-arm64-cross"), ("qemu-aarch64", "qemu-user")]
    {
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
    let libraries = if Path::new("/lib/ld-linux-aarch64.so.1").exists() { "/" } else { "/usr/aarch64-linux-gnu" };

    let mut command = cargo(&["test", "--tests", "--target", TARGET]);
    command.args(PACKAGES.iter().flat_map(|package| ["--package", package]));
    run(command
        .env("RUSTC", rustc)
        .env("CARGO_TARGET_DIR", target_folder().join("arm"))
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", format!("qemu-aarch64 -L {libraries}"))
        // Emulation is some twenty times slower, so the property tests try fewer cases.
        .env("PROPTEST_CASES", "24"))
}
