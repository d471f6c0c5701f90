//! The program that runs under QEMU: it draws each scene, and marks the frames that the plugin is to count.
//!
//! Its lines on standard output come between the plugin's:
//!
//! | Line | Meaning |
//! |---|---|
//! | `renderer NAME` | what the library calls itself |
//! | `mapping LINE` | a line of `/proc/self/maps` |
//! | `frame QUALITY SCENE` | the blocks since the last such line were this frame's |

use crate::engine::openvg::{OpenVg, Quality};
use crate::options::{CountOptions, Mode};
use crate::process::Result;
use crate::scene::{self, SIDE};
use crate::{engine, ffi};

/// Starts or ends a count, by a system call that nothing else here makes.
fn mark() {
    #[cfg(unix)]
    let _ = std::os::unix::process::parent_id();
}

pub fn run(library: &std::path::Path, options: &CountOptions) -> Result {
    let scenes = scene::chosen(&options.scenes)?;
    let vg = ffi::openvg::Functions::with_surface(library, SIDE, options.scenes.multisampled)?;
    println!("renderer {}", vg.renderer());
    for line in std::fs::read_to_string("/proc/self/maps")?.lines() {
        println!("mapping {line}");
    }
    for scene in &scenes {
        for quality in Quality::ALL {
            let mut player = engine::load(OpenVg::new(&vg, quality), scene, options.mode)?;
            // The first frame fills tables and grows buffers. A cache may wait for a path's second draw to keep it.
            let warm_up_frames = if options.mode == Mode::Changing { 1 } else { 3 };
            (0..warm_up_frames).try_for_each(|number| player.play(&scene.frame(options.mode, number)))?;
            let frame = scene.frame(options.mode, warm_up_frames);
            mark();
            player.play(&frame)?;
            mark();
            println!("frame {} {}", quality.name(), scene.name);
        }
    }
    Ok(())
}
