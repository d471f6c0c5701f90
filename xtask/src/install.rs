//! Lays the C library and the command out under a prefix.

use crate::process::{Result, cargo, root, run as execute, target_folder};
use std::fs;
use std::path::{Path, PathBuf};

const SONAME: &str = "libOpenVG.so.1";
const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(clap::Args)]
pub struct Options {
    /// Where bin, lib and include go. DESTDIR, if set, is put before it while copying.
    #[arg(long)]
    prefix: PathBuf,
    /// Leave out the GPU executor and the viewer, for a smaller and quicker build.
    #[arg(long)]
    cpu_only: bool,
}

/// Makes a file beside its place and then renames it, so that a running program keeps the old one whole.
fn put(path: &Path, make: impl FnOnce(&Path) -> std::io::Result<()>) -> Result {
    let partial = path.with_file_name(".vg-install");
    let _ = fs::remove_file(&partial);
    let outcome = fs::create_dir_all(path.parent().unwrap_or(path))
        .and_then(|()| make(&partial))
        .and_then(|()| fs::rename(&partial, path));
    let _ = fs::remove_file(&partial);
    Ok(outcome.map_err(|error| format!("{}: {error}", path.display()))?)
}

#[cfg(unix)]
fn link(target: &str, path: &Path) -> std::io::Result<()> {
    std::os::unix::fs::symlink(target, path)
}

#[cfg(not(unix))]
fn link(_: &str, _: &Path) -> std::io::Result<()> {
    Err(std::io::ErrorKind::Unsupported.into())
}

/// Headers and the stand-in for libEGL go into folders of their own, which only these flags name.
fn package_config(prefix: &Path) -> String {
    let prefix = prefix.to_string_lossy().replace(' ', "\\ ");
    format!(
        "prefix={prefix}\nlibdir=${{prefix}}/lib\nincludedir=${{prefix}}/include/openvg\n\n\
         Name: OpenVG\nDescription: OpenVG 1.1, VGU and EGL on the vg engine\nVersion: {VERSION}\n\
         Cflags: -I${{includedir}}\n\
         Libs: -L${{libdir}}/openvg -L${{libdir}} -Wl,-rpath,${{libdir}} -lOpenVG\n\
         Libs.private: -lm -ldl -lpthread\n"
    )
}

pub fn run(options: &Options) -> Result {
    if !cfg!(target_os = "linux") {
        return Err("install knows only Linux's layout; elsewhere, build vg-capi and copy the library".into());
    }
    let prefix = std::path::absolute(&options.prefix)?;
    let staged = std::env::var_os("DESTDIR")
        .map_or(prefix.clone(), |stage| Path::new(&stage).join(prefix.strip_prefix("/").unwrap_or(&prefix)));
    fs::create_dir_all(&staged).map_err(|error| format!("{}: {error}", staged.display()))?;

    let mut build = cargo(&["build", "--release", "--package", "vg-capi", "--package", "vg-svg"]);
    execute(build.args(options.cpu_only.then_some("--no-default-features")).env("VG_SONAME", SONAME))?;
    let built = target_folder().join("release");
    // Programs linked against the copy that stays in `target` now look for it by this name.
    put(&built.join(SONAME), |to| link("libOpenVG.so", to))?;

    let (lib, versioned) = (staged.join("lib"), format!("{SONAME}.{VERSION}"));
    let copy = |from: PathBuf, to: PathBuf| put(&to, |to| fs::copy(from, to).map(drop));
    copy(built.join("vg"), staged.join("bin/vg"))?;
    copy(built.join("libOpenVG.a"), lib.join("libOpenVG.a"))?;
    copy(built.join("libOpenVG.so"), lib.join(&versioned))?;
    put(&lib.join(SONAME), |to| link(&versioned, to))?;
    put(&lib.join("libOpenVG.so"), |to| link(SONAME, to))?;
    // Only the linker ever reads this. It makes -lEGL mean this library, whose soname is what a program then records.
    put(&lib.join("openvg/libEGL.so"), |to| link(&format!("../{SONAME}"), to))?;
    put(&lib.join("openvg/libEGL.a"), |to| link("../libOpenVG.a", to))?;
    for header in ["VG/openvg.h", "VG/vgu.h", "VG/vgext.h", "VG/vgplatform.h", "EGL/egl.h", "EGL/eglext.h"] {
        copy(root().join("vg-capi/include").join(header), staged.join("include/openvg").join(header))?;
    }
    put(&lib.join("pkgconfig/openvg.pc"), |to| fs::write(to, package_config(&prefix)))?;
    println!(
        "Installed in {}. For pkg-config: PKG_CONFIG_PATH={}",
        staged.display(),
        prefix.join("lib/pkgconfig").display()
    );
    Ok(())
}
