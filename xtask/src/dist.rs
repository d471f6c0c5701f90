//! Packs what `install` lays out as a Debian package and a tarball, so that nobody has to compile on a small board.

use crate::install::{self, Entry, VERSION};
use crate::process::{Result, output, root, run as execute, target_folder};
use crate::target::{Target, Toolchain};
use std::path::Path;
use std::process::Command;

const PACKAGE: &str = "vg-openvg";
const PREFIX: &str = "opt/vg";
const KIT: &str = "opt/vc";

#[derive(clap::Args)]
pub struct Options {
    /// The processor to build for.
    #[arg(long)]
    target: Target,
    /// Leave out the GPU executor and the viewer, for a smaller and quicker build.
    #[arg(long)]
    cpu_only: bool,
}

pub fn run(options: &Options) -> Result {
    let toolchain = Toolchain::find(options.target)?;
    output("dpkg-deb", &["--version"]).ok_or("dpkg-deb is missing: install dpkg")?;
    let architecture = options.target.names().debian;
    let name = format!("{PACKAGE}_{VERSION}_{architecture}");
    let folder = target_folder().join("dist");
    let stage = folder.join(&name);
    if stage.exists() {
        std::fs::remove_dir_all(&stage)?;
    }

    let top = Path::new("/");
    let layout = install::Options { prefix: top.join(PREFIX), pi: Some(top.join(KIT)), cpu_only: options.cpu_only };
    let prefix = install::install(&layout, &toolchain, Some(&stage))?.staged;
    for licence in ["LICENSE-MIT", "LICENSE-APACHE"] {
        Entry::Copy(root().join(licence)).put(&prefix.join("share/doc").join(licence))?;
    }
    let programs = [prefix.join("lib/libOpenVG.so"), prefix.join("bin/vg")];
    let glibc = programs.iter().map(|program| needed_glibc(&toolchain, program)).collect::<Result<Vec<_>>>()?;
    Entry::Text(control(architecture, glibc.into_iter().max().unwrap_or(0))).put(&stage.join("DEBIAN/control"))?;
    // The builder's umask must not decide who can read the files.
    execute(Command::new("chmod").args(["-R", "u=rwX,go=rX"]).arg(&stage))?;

    let partial = folder.join("partial");
    let finish = |command: &mut Command, extension: &str| -> Result {
        let package = folder.join(format!("{name}.{extension}"));
        execute(command)?;
        std::fs::rename(&partial, &package)?;
        println!("{}", package.display());
        Ok(())
    };
    finish(Command::new("dpkg-deb").args(["--root-owner-group", "-Zxz", "--build"]).args([&stage, &partial]), "deb")?;
    let mut tar = Command::new("tar");
    finish(
        tar.args(["--owner=0", "--group=0", "-czf"]).arg(&partial).arg("-C").arg(&stage).args([PREFIX, KIT]),
        "tar.gz",
    )?;
    Ok(std::fs::remove_dir_all(&stage)?)
}

/// The N of the newest glibc 2.N that a program has a symbol of.
fn needed_glibc(toolchain: &Toolchain, program: &Path) -> Result<u32> {
    let readelf = toolchain.tool("readelf");
    let listing = output(&readelf, &["--version-info", &program.to_string_lossy()]);
    let listing = listing.ok_or(format!("{readelf} cannot read {}", program.display()))?;
    let minor = |rest: &str| rest.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok();
    Ok(listing.split("GLIBC_2.").skip(1).filter_map(minor).max().unwrap_or(0))
}

fn control(architecture: &str, glibc: u32) -> String {
    format!(
        "Package: {PACKAGE}\nVersion: {VERSION}\nArchitecture: {architecture}\nMaintainer: The vg project\n\
         Section: libs\nPriority: optional\nDepends: libc6 (>= 2.{glibc}), libgcc-s1\n\
         Description: OpenVG 1.1, EGL and dispmanx on the vg engine\n \
         The library and the vg command are in /{PREFIX}. Programs for the Raspberry Pi's\n \
         old driver find its headers and libraries in /{KIT}.\n"
    )
}
