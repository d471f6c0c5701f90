//! The screens that are windows, each on a server of the test's own.

use super::child::{Child, patiently};
use super::shot::{LAYERS, ONE_LAYER, SIZE, Shot, wait_for};
use crate::process::{Result, run};
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

/// The program, with no screen named and none to find.
fn bare(program: &Path) -> Command {
    let mut command = Command::new(program);
    command.env_clear();
    command
}

/// Looks at each of the program's scenes, and then takes its server away.
fn watch(command: &mut Command, server: Child, mut take: impl FnMut() -> Result<Shot>) -> Result {
    let mut program = Child::start(command, "gcc")?;
    program.hear("one layer")?;
    wait_for(ONE_LAYER, &mut take)?;
    program.say("")?;
    program.hear("several layers")?;
    wait_for(LAYERS, &mut take)?;
    drop(server);
    program.say("lost")?;
    program.hear("ended well").map(drop)
}

pub fn x11(program: &Path, folder: &Path) -> Result {
    let mut command = Command::new("Xvfb");
    command.args(["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", &format!("{}x{}x24", SIZE.0, SIZE.1)]);
    let mut server = Child::start(command.args(["-nocursor", "-fbdir"]).arg(folder), "xvfb")?;
    // It prints the number that it chose once it is ready.
    let display = format!(":{}", server.hear("")?);
    watch(bare(program).env("DISPLAY", display), server, || Shot::from_xwd(&fs::read(folder.join("Xvfb_screen0"))?))
}

pub fn wayland(program: &Path, folder: &Path) -> Result {
    let environment = [("XDG_RUNTIME_DIR", folder.as_os_str()), ("WAYLAND_DISPLAY", "weston".as_ref())];
    let mut command = Command::new("weston");
    command.args(["--backend=headless-backend.so", "--use-pixman", "--no-config", "--socket=weston", "--idle-time=0"]);
    // Only in its debugging mode may any client take a screenshot.
    command.args(["--debug".into(), format!("--width={}", SIZE.0), format!("--height={}", SIZE.1)]);
    let server = Child::start(command.envs(environment).stderr(Stdio::null()), "weston")?;
    patiently(|| Ok(fs::metadata(folder.join("weston"))?))?;

    let shots = folder.join("shots");
    watch(bare(program).envs(environment), server, || {
        fs::create_dir_all(&shots)?;
        run(Command::new("weston-screenshooter")
            .envs(environment)
            .env("XDG_PICTURES_DIR", &shots)
            .current_dir(&shots))?;
        let bytes = fs::read(shots.read_dir()?.next().ok_or("weston took no screenshot")??.path())?;
        fs::remove_dir_all(&shots)?;
        Shot::from_png(&bytes)
    })
}
