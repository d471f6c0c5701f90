//! Testing on 64-bit and 32-bit ARM, under QEMU.

use crate::process::{Result, output, run};
use crate::target::{Target, Toolchain};

const PACKAGES: [&str; 9] =
    ["vg-block", "vg-geom", "vg-stroke", "vg-raster", "vg-image", "vg-paint", "vg-blend", "vg-display", "conformance"];

#[derive(clap::Args)]
pub struct Options {
    /// Test this one alone.
    #[arg(long)]
    target: Option<Target>,
}

/// The tools for a target whose programs are to be run. Fails with the name of a package that is missing.
pub fn emulated(target: Target) -> Result<Toolchain> {
    let qemu = target.names().qemu;
    output(qemu, &["--version"]).ok_or(format!("{qemu} is missing: install Debian's qemu-user"))?;
    Toolchain::find(target)
}

pub fn test(options: &Options) -> Result {
    for target in options.target.map_or(vec![Target::Arm64, Target::Armhf], |target| vec![target]) {
        let toolchain = emulated(target)?;
        let mut command = toolchain.cargo(&["test", "--tests"]);
        command.args(PACKAGES.iter().flat_map(|package| ["--package", package]));
        if target == Target::Armhf {
            // Here the kernels are scalar and very long. With debug assertions, one crate takes over ten minutes to
            // build.
            command.env("CARGO_PROFILE_DEV_DEBUG_ASSERTIONS", "false");
        }
        // Emulation is some twenty times slower, so the property tests try fewer cases.
        run(command.env("PROPTEST_CASES", "24"))?;
    }
    Ok(())
}
