//! The Raspberry Pi kit: headers and libraries as `/opt/vc` had them.
//!
//! Every library is a linker script that names the same two small files:
//!
//! - The *stand-in* has the real library's symbols and no code. Its soname is the real library's whole path, and a
//!   soname is what the linker records. So a program finds the library with no run path, `ldconfig` or setting.
//! - The *anchor* is an object that refers to the library. Old link lines put libraries before the objects that use
//!   them, and today's linkers drop a library that nothing so far has referred to.

use super::files::{Entry, Place, files_below};
use super::{VERSION, manifest};
use crate::process::{Result, output, root, run};
use crate::target::Toolchain;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

const STAND_IN: &str = "libvg-pi.so";

const ANCHOR: &str = "vg-pi-anchor.o";

const ANCHOR_CODE: &str =
    "int eglGetError(void);\n__attribute__((used)) static int (*const anchor)(void) = eglGetError;\n";

const LIBRARIES: [&str; 11] = [
    "brcmEGL",
    "brcmGLESv2",
    "brcmOpenVG",
    "EGL",
    "GLESv2",
    "OpenVG",
    "bcm_host",
    "vcos",
    "vchiq_arm",
    "vchostif",
    "openmaxil",
];

/// Each name for pkg-config, and the library that it links.
const PACKAGES: [(&str, &str); 6] = [
    ("egl", "EGL"),
    ("vg", "OpenVG"),
    ("bcm_host", "bcm_host"),
    ("brcmegl", "brcmEGL"),
    ("brcmglesv2", "brcmGLESv2"),
    ("brcmvg", "brcmOpenVG"),
];

pub struct Kit {
    place: Place,
    /// Where the stand-in and the anchor are built.
    scratch: PathBuf,
    entries: BTreeMap<PathBuf, Entry>,
}

impl Kit {
    /// Fails if the kit would overwrite a file that is not ours. It writes nothing. `scratch` is for building.
    pub fn plan(place: Place, scratch: &Path) -> Result<Self> {
        let mut entries = BTreeMap::from(
            [STAND_IN, ANCHOR].map(|name| (Path::new("lib").join(name), Entry::Copy(scratch.join(name)))),
        );
        // The kit's own `eglplatform.h` takes the place of the usual one.
        for headers in ["vg-capi/include", "vg-capi/pi/include"].map(|folder| root().join(folder)) {
            for header in files_below(&headers)? {
                entries.insert(Path::new("include").join(&header), Entry::Copy(headers.join(header)));
            }
        }
        for name in LIBRARIES {
            let script = format!("/* GNU ld script */\nINPUT({ANCHOR} {STAND_IN})\n");
            entries.insert(format!("lib/lib{name}.so").into(), Entry::Text(script));
        }
        for (name, library) in PACKAGES {
            entries
                .insert(format!("lib/pkgconfig/{name}.pc").into(), Entry::Text(package_config(&place, name, library)));
        }
        manifest::check(&place.staged, entries.keys().map(PathBuf::as_path))?;
        Ok(Self { place, scratch: scratch.into(), entries })
    }

    /// Lays the kit out for the library that has been `built`, and that programs will find at `installed`.
    pub fn install(&self, toolchain: &Toolchain, built: &Path, installed: &Path) -> Result {
        let nm = toolchain.tool("nm");
        let listing = output(&nm, &["--dynamic", "--defined-only", "--format=posix", &built.to_string_lossy()]);
        let listing = listing.ok_or(format!("{nm} cannot read {}", built.display()))?;
        let names = listing.lines().filter_map(|line| Some(line.split_once(" T ")?.0));
        let code: String = names.map(|name| format!("void {name}(void) {{ __builtin_trap(); }}\n")).collect();
        let compiler = |code: String, name: &str| -> Result<Command> {
            let output = self.scratch.join(name);
            let source = output.with_extension("c");
            Entry::Text(code).put(&source)?;
            let mut compiler = Command::new(toolchain.tool("gcc"));
            compiler.args(["-fPIC", "-o"]).args([output, source]);
            Ok(compiler)
        };
        run(compiler(code, STAND_IN)?
            .args(["-shared", "-nostdlib", "-Xlinker", "-soname", "-Xlinker"])
            .arg(installed))?;
        run(compiler(ANCHOR_CODE.into(), ANCHOR)?.arg("-c"))?;

        let entries: Vec<_> = self.entries.iter().map(|(path, entry)| (path.as_path(), entry)).collect();
        manifest::install(&self.place.staged, &entries)
    }
}

/// The version is the old packages', which build scripts compare with.
fn package_config(place: &Place, name: &str, library: &str) -> String {
    format!(
        "prefix={}\nlibdir=${{prefix}}/lib\nincludedir=${{prefix}}/include\n\n\
         Name: {name}\nDescription: OpenVG, EGL and dispmanx on vg {VERSION}\nVersion: 10\n\
         Cflags: -I${{includedir}} -pthread\nLibs: -L${{libdir}} -l{library} -pthread\n",
        place.escaped()
    )
}
