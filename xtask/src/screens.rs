//! Lays the Raspberry Pi kit out, builds a program against it, and looks at that program on every kind of screen.

mod child;
mod console;
mod desktop;
mod machine;
mod shot;

use crate::install::{Entry, Kit, Place};
use crate::process::{Result, cargo, output, root, run, target_folder};
use crate::target::Toolchain;
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn test() -> Result {
    // A socket's path is limited to about 100 bytes, which one in `target` might pass.
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let program = build_against(&lay_out_kit(folder)?, folder)?;
    println!("X11");
    desktop::x11(&program, folder)?;
    println!("Wayland");
    desktop::wayland(&program, folder)?;
    console::test(&program, folder)
}

/// From the library that the tests use, to spare a release build.
fn lay_out_kit(folder: &Path) -> Result<PathBuf> {
    run(&mut cargo(&["build", "--workspace", "--exclude", "xtask", "--all-features", "--lib", "--examples"]))?;
    let library = folder.join("libOpenVG.so");
    run(Command::new("strip").arg("-o").arg(&library).arg(target_folder().join("debug/libOpenVG.so")))?;

    let kit = folder.join("opt/vc");
    let install = || Kit::plan(Place::new(&kit, None)?, folder)?.install(&Toolchain::HOST, &library, &library);
    install()?;
    // It may overwrite its own files, and no others.
    install()?;
    let foreign = kit.join("lib/libvcos.so");
    Entry::Text("the old driver".into()).put(&foreign)?;
    if install().is_ok() || std::fs::read(&foreign)? != b"the old driver" {
        return Err("the kit overwrote a file that is not ours".into());
    }
    std::fs::remove_file(foreign)?;
    install()?;
    Ok(kit)
}

/// With nothing but what pkg-config gives, and every library that old link lines name. They come before the source,
/// as they often do there.
fn build_against(kit: &Path, folder: &Path) -> Result<PathBuf> {
    let search = format!("PKG_CONFIG_PATH={}", kit.join("lib/pkgconfig").display());
    let packages = ["egl", "vg", "bcm_host", "brcmegl", "brcmglesv2", "brcmvg"];
    let flags = output("env", &[&[&search, "pkg-config", "--cflags", "--libs"], &packages[..]].concat());
    let program = folder.join("show");
    let mut compiler = Command::new("cc");
    compiler.args(["-Wall", "-Werror", "-Wl,--as-needed", "-o"]).arg(&program);
    compiler.args(flags.ok_or("pkg-config does not find the kit")?.split_whitespace());
    compiler.args(["-lGLESv2", "-lvcos", "-lvchiq_arm", "-lvchostif", "-lopenmaxil"]);
    run(compiler.arg(root().join("vg-capi/tests/c/pi/screens/show.c")))?;
    Ok(program)
}
