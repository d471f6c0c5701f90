//! The screens of a machine with no desktop: KMS and fbdev.

use super::machine::Machine;
use super::shot::{Expected, LAYERS, ONE_LAYER, wait_for};
use crate::process::Result;
use std::path::Path;

/// Clears the console to magenta, which is how the test knows it.
const PAINT_CONSOLE: &str = r"printf '\033[45m\033[2J' > /dev/tty1";
const CONSOLE: Expected = &[((320, 240), [170, 0, 170]), ((600, 400), [170, 0, 170])];

pub fn test(program: &Path, folder: &Path) -> Result {
    let mut machine = Machine::boot(program, folder)?;
    machine.shell.say(PAINT_CONSOLE)?;
    wait_for(CONSOLE, || machine.screenshot())?;
    for command in ["VG_DISPLAY=kms show", "VG_DISPLAY=fbdev show"] {
        println!("{command}");
        watch(&mut machine, command)?;
    }

    println!("a second program, and a killed one");
    machine.shell.say("sleep 1000 | show &")?;
    machine.shell.hear("one layer")?;
    wait_for(ONE_LAYER, || machine.screenshot())?;
    machine.shell.say("show")?;
    machine.shell.hear("another program holds the display /dev/dri/card0")?;
    machine.shell.say("killall -KILL show")?;
    wait_for(CONSOLE, || machine.screenshot())?;

    println!("fbdev where there is no KMS, and no screen at all");
    machine.shell.say("rm -r /dev/dri")?;
    watch(&mut machine, "show")?;
    machine.shell.say("rm /dev/fb0; show")?;
    machine.shell.hear("libOpenVG: no screen (").map(drop)
}

/// Looks at each of the program's scenes, and at the console after it has ended without tidying up.
fn watch(machine: &mut Machine, command: &str) -> Result {
    machine.shell.say(command)?;
    for (line, expected) in [("one layer", ONE_LAYER), ("several layers", LAYERS)] {
        machine.shell.hear(line)?;
        wait_for(expected, || machine.screenshot())?;
        machine.shell.say("")?;
    }
    machine.shell.hear("ended well")?;
    wait_for(CONSOLE, || machine.screenshot())
}
