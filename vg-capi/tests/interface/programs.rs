//! Compiles C against the headers and the shared library that cargo built for this test, and runs it.

use crate::headers::crate_root;
use conformance::needs_package;
use libtest_mimic::{Failed, Trial};
use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use tempfile::TempDir;

type Result<T = ()> = std::result::Result<T, Failed>;

/// A Debian package, and how to tell that it is installed.
#[derive(Clone, Copy)]
struct Package(&'static str, fn() -> bool);

const COMPILER: Package = Package("gcc", || on_path("cc"));
const CPP_COMPILER: Package = Package("g++", || on_path("c++"));
const BINUTILS: Package = Package("binutils", || on_path("readelf"));
const VALGRIND: Package = Package("valgrind", || on_path("valgrind"));
const XLIB: Package = Package("libx11-dev", || Path::new("/usr/include/X11/Xlib.h").exists());
const XVFB: Package = Package("xvfb", || on_path("Xvfb"));
const LAVAPIPE: Package = Package("mesa-vulkan-drivers", || {
    files(Path::new("/usr/share/vulkan/icd.d"), "json").iter().any(|driver| stem(driver).starts_with("lvp_"))
});

fn on_path(program: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(program).is_file())
}

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut found: Vec<_> = entries.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    found.sort();
    found
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// A test that is skipped with the name of the first package that is missing.
fn needing(name: String, packages: &[Package], test: impl FnOnce() -> Result + Send + 'static) -> Trial {
    let Package(package, is_installed) = *packages.iter().find(|package| !package.1()).unwrap_or(&packages[0]);
    needs_package(name, package, is_installed, test)
}

/// Runs a command that must succeed, and returns what it printed.
fn run(command: &mut Command) -> Result<String> {
    let output = command.stdin(Stdio::null()).output()?;
    let [printed, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    if output.status.success() {
        Ok(printed)
    } else {
        Err(format!("{command:?}: {}\n{printed}{errors}", output.status).into())
    }
}

/// Cargo puts the library beside this test's executable.
fn library_folder() -> Result<PathBuf> {
    Ok(std::env::current_exe()?.parent().ok_or("the test has no folder")?.to_owned())
}

/// The folders of headers for X11 programs, and for those of the Raspberry Pi.
const USUAL: &[&str] = &["include"];
const PI_KIT: &[&str] = &["pi/include", "include"];

fn compiler(headers: &[&str]) -> Command {
    let mut command = Command::new("cc");
    command.args(["-g", "-Wall", "-Wextra", "-Werror"]);
    for folder in headers {
        command.arg("-I").arg(crate_root().join(folder));
    }
    command
}

struct Program(TempDir);

impl Program {
    fn build(source: &Path, libraries: &[&str]) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let is_for_the_pi = source.parent().is_some_and(|folder| folder.ends_with("pi"));
        let mut command = compiler(if is_for_the_pi { PI_KIT } else { USUAL });
        command
            .arg("-std=gnu99")
            .arg(source)
            .arg("-o")
            .arg(folder.path().join("program"))
            .arg("-L")
            .arg(library_folder()?);
        run(command.args(["-lOpenVG", "-lm", "-pthread"]).args(libraries)).map(|_| Self(folder))
    }

    /// Runs it under `wrapper`, with a generous cap on time and with no display unless the caller names one.
    fn command(&self, wrapper: &[&str], executor: &str) -> Result<Command> {
        let mut command = Command::new("timeout");
        command.arg("600").args(wrapper).arg(self.0.path().join("program"));
        command.env("LD_LIBRARY_PATH", library_folder()?).env("VG_EXECUTOR", executor).env("VG_THREADS", "2");
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env("VG_DISPLAY", "headless:640x480");
        Ok(command)
    }
}

/// An X server of a test's own.
struct Server {
    process: Child,
    display: String,
}

impl Server {
    fn start(depth: u32) -> Result<Self> {
        let process = Command::new("Xvfb")
            .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", &format!("2400x2000x{depth}")])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let mut server = Self { process, display: String::new() };
        // It prints the number that it chose once it is ready.
        let mut lines = BufReader::new(server.process.stdout.as_mut().ok_or("Xvfb has no output")?).lines();
        server.display = format!(":{}", lines.next().ok_or("Xvfb did not start")??);
        Ok(server)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Asked politely, it removes its socket.
        if run(Command::new("sh").args(["-c", &format!("kill {}", self.process.id())])).is_err() {
            let _ = self.process.kill();
        }
        let _ = self.process.wait();
    }
}

/// Idle worker threads outlive `main`, and valgrind calls their stacks' blocks possibly lost.
const MEMCHECK: [&str; 6] = [
    "valgrind",
    "--quiet",
    "--error-exitcode=99",
    "--leak-check=full",
    "--show-leak-kinds=definite,indirect",
    "--errors-for-leak-kinds=definite,indirect",
];

/// One way to run a program.
struct Way {
    name: &'static str,
    executor: &'static str,
    wrapper: &'static [&'static str],
    needs: &'static [Package],
}

const WAYS: [Way; 3] = [
    Way { name: "cpu", executor: "cpu", wrapper: &[], needs: &[COMPILER] },
    Way { name: "valgrind", executor: "cpu", wrapper: &MEMCHECK, needs: &[COMPILER, VALGRIND] },
    Way { name: "gpu", executor: "gpu", wrapper: &[], needs: &[COMPILER, LAVAPIPE] },
];

fn off_screen(source: PathBuf, way: &'static Way) -> Trial {
    needing(format!("c::{}::{}", stem(&source), way.name), way.needs, move || {
        run(&mut Program::build(&source, &[])?.command(way.wrapper, way.executor)?).map(drop)
    })
}

fn on_screen(source: &'static str, arguments: &'static [&str], depth: u32, way: &'static Way) -> Trial {
    let name = format!("x11::{}::depth_{depth}::{}", stem(Path::new(source)), way.name);
    needing(name, &[way.needs, &[XLIB, XVFB]].concat(), move || {
        let (program, server) = (Program::build(&crate_root().join(source), &["-lX11"])?, Server::start(depth)?);
        let mut command = program.command(way.wrapper, way.executor)?;
        command.env("DISPLAY", &server.display).env("XVFB_PID", server.process.id().to_string());
        run(command.args(arguments)).map(drop)
    })
}

/// Each C block of a page is a whole translation unit.
fn samples(page: &Path) -> Vec<Trial> {
    let text = std::fs::read_to_string(page).unwrap_or_default().replace("```C\n", "```c\n");
    let blocks = text.split("```c\n").skip(1).filter_map(|rest| rest.split("```").next().map(str::to_owned));
    let trial = |(index, code): (usize, String)| {
        let needs: &[Package] = if code.contains("<X11/") { &[COMPILER, XLIB] } else { &[COMPILER] };
        let folder = page.parent().map(stem).unwrap_or_default();
        needing(format!("sample::{folder}/{}::{}", stem(page), index + 1), needs, move || {
            let folder = tempfile::tempdir()?;
            let source = folder.path().join("sample.c");
            std::fs::write(&source, &code)?;
            if code.contains("int main(") && !code.contains("<X11/") {
                run(Program::build(&source, &[])?.command(&[], "cpu")?.current_dir(&folder)).map(drop)
            } else {
                run(compiler(USUAL).args(["-std=gnu99", "-fsyntax-only"]).arg(source)).map(drop)
            }
        })
    };
    blocks.enumerate().map(trial).collect()
}

fn links_only_to_the_c_runtime() -> Result {
    let listing = run(Command::new("readelf").arg("--dynamic").arg(library_folder()?.join("libOpenVG.so")))?;
    let needed: Vec<_> = listing.lines().filter(|line| line.contains("(NEEDED)")).collect();
    assert!(!needed.is_empty(), "{listing}");
    for line in needed {
        let runtime = ["[libc.", "[libm.", "[libdl.", "[librt.", "[libpthread.", "[libgcc_s.", "[ld-"];
        assert!(runtime.iter().any(|name| line.contains(name)), "{line}");
    }
    Ok(())
}

/// Compiles each header of the first folder with nothing before it, as C89 and as C++.
fn headers_stand_alone(folders: &[&str]) -> Result {
    let listing = run(Command::new("find").arg(crate_root().join(folders[0])).args(["-name", "*.h"]))?;
    assert!(listing.lines().count() > 5);
    for language in [["-xc", "-std=c89"], ["-xc++", "-std=c++98"]] {
        for header in listing.lines() {
            run(compiler(folders).args(language).args(["-fsyntax-only", "-include", header, "/dev/null"]))?;
        }
    }
    Ok(())
}

/// The kit's headers are written by hand, so they are held against the library here.
fn the_kit_declares_what_is_exported() -> Result {
    let is_of_the_pi =
        |name: &&str| ["vc_dispman", "vc_tv_", "bcm_host_", "graphics_"].iter().any(|start| name.starts_with(start));
    let listing =
        run(Command::new("nm").args(["--dynamic", "--defined-only"]).arg(library_folder()?.join("libOpenVG.so")))?;
    let exported: BTreeSet<_> = listing.split_whitespace().filter(is_of_the_pi).collect();
    let text = run(compiler(PI_KIT).args(["-E", "-P"]).arg(crate_root().join("pi/include/bcm_host.h")))?;
    let before_parentheses = text.split('(').filter_map(|part| part.split_whitespace().last());
    assert!(exported.contains("vc_dispmanx_snapshot"));
    assert_eq!(exported, before_parentheses.filter(is_of_the_pi).collect());
    Ok(())
}

pub fn trials() -> Vec<Trial> {
    let mut trials = vec![needing("links_only_to_the_c_runtime".into(), &[BINUTILS], links_only_to_the_c_runtime)];
    let sources = files(&crate_root().join("tests/c"), "c");
    assert!(!sources.is_empty());
    for way in WAYS.iter().filter(|way| way.executor == "cpu" || cfg!(feature = "gpu")) {
        trials.extend(sources.iter().map(|source| off_screen(source.clone(), way)));
        trials.push(on_screen("tests/c/x11/window.c", &[], 24, way));
        trials.push(off_screen(crate_root().join("tests/c/pi/dispmanx.c"), way));
        trials.push(on_screen("examples/gauge.c", &["3"], 24, way));
    }
    trials.push(on_screen("tests/c/x11/window.c", &[], 16, &WAYS[0]));
    trials.push(on_screen("tests/c/x11/xlib.c", &[], 24, &WAYS[0]));
    for source in ["tests/c/process/guest.c", "tests/c/pi/vcos.c"] {
        trials.push(off_screen(crate_root().join(source), &WAYS[0]));
    }
    for (name, folders) in [("headers_stand_alone", USUAL), ("the_kits_headers_stand_alone", PI_KIT)] {
        trials.push(needing(name.into(), &[COMPILER, CPP_COMPILER], || headers_stand_alone(folders)));
    }
    trials.push(needing(
        "the_kit_declares_what_is_exported".into(),
        &[COMPILER, BINUTILS],
        the_kit_declares_what_is_exported,
    ));

    let workspace = crate_root().parent().unwrap_or(crate_root());
    let pages = [crate_root(), workspace, &workspace.join("docs")].map(|folder| files(folder, "md"));
    trials.extend(pages.iter().flatten().flat_map(|page| samples(page)));
    trials
}
