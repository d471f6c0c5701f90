//! Counts the ARM instructions that the C library runs for a frame, as a measure that needs no ARM machine.
//!
//! This program is built again for ARM, and runs under QEMU as the guest that draws the scenes. A plugin counts how
//! often each translation block runs in a frame, and the blocks are then summed by function. Whatever the library
//! calls in libc and libm counts. The guest's own code and the kernel's do not.

#[cfg(feature = "scenes")]
mod guest;
mod report;
mod symbols;

use crate::arm::emulated;
use crate::options::CountOptions;
use crate::process::{self, Result, output, root};
use crate::target::{Target, Toolchain, emulator};
use report::Report;
use std::io::BufReader;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use symbols::Symbols;

/// Names the library in the guest's environment. That it is set tells the guest what it is.
const GUEST_LIBRARY: &str = "XTASK_GUEST_LIBRARY";

/// The processor to emulate, and its number for `getppid`, which is the guest's mark for the plugin.
fn processor(target: Target) -> Result<(&'static str, u32)> {
    match target {
        // That of a Raspberry Pi 4. QEMU's default has SVE, which libc would use for copying.
        Target::Arm64 => Ok(("cortex-a72", 173)),
        // That of a Raspberry Pi 2.
        Target::Armhf => Ok(("cortex-a7", 64)),
        Target::Amd64 => Err("count-arm counts for arm64 and armhf".into()),
    }
}

pub fn run(options: &CountOptions) -> Result {
    #[cfg(feature = "scenes")]
    if let Some(library) = std::env::var_os(GUEST_LIBRARY) {
        return guest::run(library.as_ref(), options);
    }

    let (processor, mark) = processor(options.target)?;
    let toolchain = emulated(options.target)?;
    let [emulator, arguments @ ..] = emulator(options.target);
    let library = options.openvg.clone().map_or_else(|| build_library(&toolchain), Ok)?;
    let library = library.canonicalize().map_err(|error| format!("{}: {error}", library.display()))?;
    let guest = build_guest(&toolchain)?.canonicalize()?;
    let symbols = Symbols::new(&toolchain.tool("nm"), &guest, &library)?;
    let plugin = build_plugin(&emulator, mark, &toolchain)?;

    let mut qemu = Command::new(&emulator)
        .args(arguments)
        .args(["-cpu", processor, "-plugin"])
        .args([&plugin, &guest])
        .args(std::env::args_os().skip(1))
        .env(GUEST_LIBRARY, &library)
        // The plugin's counters are not atomic, and a waiting thread would spin for a time that varies.
        .env("VG_THREADS", "1")
        .env("VG_EXECUTOR", "cpu")
        // A level that was chosen for the host means nothing here.
        .env_remove("VG_SIMD")
        .stdout(Stdio::piped())
        .spawn()?;
    let lines = BufReader::new(qemu.stdout.take().expect("it is piped"));
    // A failure to read closes the pipe, which ends QEMU too.
    let report = Report::read(lines, symbols, options);
    let status = qemu.wait()?;
    let report = report?;
    if !status.success() {
        return Err(format!("{emulator} failed: {status}").into());
    }
    report.finish(options.functions);
    Ok(())
}

/// The GPU executor is left out, as it is slow to build and never runs.
fn build_library(toolchain: &Toolchain) -> Result<PathBuf> {
    process::run(&mut toolchain.cargo(&[
        "build",
        "--quiet",
        "--release",
        "--package",
        "vg-capi",
        "--no-default-features",
    ]))?;
    Ok(toolchain.release_folder().join("libOpenVG.so"))
}

fn build_guest(toolchain: &Toolchain) -> Result<PathBuf> {
    process::run(&mut toolchain.cargo(&[
        "build",
        "--quiet",
        "--release",
        "--package",
        "xtask",
        "--features",
        "scenes",
    ]))?;
    Ok(toolchain.release_folder().join("xtask"))
}

/// Builds the plugin for the host, with its C compiler.
fn build_plugin(emulator: &str, mark: u32, toolchain: &Toolchain) -> Result<PathBuf> {
    let help = output(emulator, &["-h"]).unwrap_or_default();
    if !help.contains("-plugin") {
        return Err(format!("this {emulator} was built without plugins: Debian 12's qemu-user has them").into());
    }
    // The first line is like "qemu-aarch64 version 7.2.22". QEMU 9 dropped the interface versions before 2.
    let version = output(emulator, &["--version"]).unwrap_or_default();
    let major = version.split([' ', '.']).find_map(|word| word.parse::<u32>().ok()).ok_or("QEMU gives no version")?;
    let interface = if major < 9 { 1 } else { 2 };

    let source = root().join("xtask/src/count_arm/plugin.c");
    let plugin = toolchain.release_folder().join("count-plugin.so");
    let mut compiler = Command::new("cc");
    compiler.args([
        "-O2",
        "-shared",
        "-fPIC",
        &format!("-DINTERFACE_VERSION={interface}"),
        &format!("-DGETPPID={mark}"),
        "-o",
    ]);
    process::run(compiler.args([&plugin, &source]))?;
    Ok(plugin)
}
