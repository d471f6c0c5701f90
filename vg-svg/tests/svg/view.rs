//! `vg view` in a real window under Xvfb, driven by keys and the mouse and judged by screenshots.

use conformance::needs_package;
use libtest_mimic::{Failed, Trial};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

type Result<T = ()> = std::result::Result<T, Failed>;

/// In a window of 800×600 each unit is two pixels: red covers 200..400 × 100..300, and blue has an edge at 500.5.
const PICTURE: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 300">
<rect x="100" y="50" width="100" height="100" fill="red"/><path d="M250.25 200v80h100z" fill="blue"/></svg>"#;

const RED: u32 = 0xff0000;
const WHITE: u32 = 0xffffff;

/// A child that does not outlive the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The viewer on a display of its own.
struct Session {
    viewer: Running,
    _server: Running,
    display: String,
    window: String,
}

/// Polls until `look` finds nothing amiss.
fn eventually<T>(mut look: impl FnMut() -> Result<T>) -> Result<T> {
    let start = Instant::now();
    loop {
        match look() {
            Err(_) if start.elapsed() < Duration::from_secs(60) => std::thread::sleep(Duration::from_millis(50)),
            outcome => return outcome,
        }
    }
}

impl Session {
    fn start(file: &std::path::Path) -> Result<Self> {
        let arguments = "-displayfd 1 -screen 0 800x600x24 -nolisten tcp -noreset".split(' ');
        let mut server =
            Running(Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?);
        let number =
            BufReader::new(server.0.stdout.take().ok_or("no pipe")?).lines().next().ok_or("Xvfb did not start")??;
        let display = format!(":{number}");
        let mut command = Command::new(env!("CARGO_BIN_EXE_vg"));
        command
            .args(["view", "--executor", "cpu"])
            .arg(file)
            .env("DISPLAY", &display)
            .env("WINIT_X11_SCALE_FACTOR", "1");
        let mut session = Self { viewer: Running(command.spawn()?), _server: server, display, window: String::new() };
        session.window = String::from_utf8(eventually(|| session.run("xdotool", "search --name picture.svg.*ms"))?)?;
        session.send(&format!("windowfocus --sync {}", session.window))?;
        Ok(session)
    }

    fn run(&self, program: &str, arguments: &str) -> Result<Vec<u8>> {
        let output = Command::new(program).args(arguments.split_whitespace()).env("DISPLAY", &self.display).output()?;
        if output.status.success() {
            Ok(output.stdout)
        } else {
            Err(format!("{program} {arguments}: {output:?}").into())
        }
    }

    fn send(&self, events: &str) -> Result {
        self.run("xdotool", events).map(drop)
    }

    /// Waits for a title that holds `words`, and a screen on which each (x, y) has its colour to within one.
    fn expect(&self, words: &str, colors: &[(usize, usize, u32)]) -> Result {
        eventually(|| {
            let title = String::from_utf8(self.run("xdotool", &format!("getwindowname {}", self.window))?)?;
            if !title.contains(words) {
                return Err(format!("the title {title:?} lacks {words:?}").into());
            }
            // The dump ends with the rows, four bytes to a pixel and blue first.
            let dump = self.run("xwd", "-root -silent")?;
            let rows = &dump[dump.len() - 800 * 600 * 4..];
            for &(x, y, color) in colors {
                let found = &rows[(y * 800 + x) * 4..][..3];
                if found.iter().zip(color.to_le_bytes()).any(|(found, expected)| found.abs_diff(expected) > 1) {
                    return Err(format!("({x}, {y}) is {found:?} from blue to red, not {color:06x}").into());
                }
            }
            Ok(())
        })
    }

    /// Waits for the red square to lie from (`x`, `y`) over `side` pixels.
    fn expect_square(&self, words: &str, x: usize, y: usize, side: usize) -> Result {
        let (right, bottom) = (x + side - 1, y + side - 1);
        let outside = [(x - 1, y), (x, y - 1), (right + 1, bottom), (right, bottom + 1)].map(|(x, y)| (x, y, WHITE));
        self.expect(words, &[&outside[..], &[(x, y, RED), (right, bottom, RED)]].concat())
    }
}

fn pans_zooms_and_switches() -> Result {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("picture.svg");
    std::fs::write(&file, PICTURE)?;
    let mut session = Session::start(&file)?;
    session.expect_square("100% | better | CPU", 200, 100, 200)?;
    session.expect(" ms |", &[(500, 500, 0x8080ff)])?;

    session.send("key Left key Up")?;
    session.expect_square("100%", 250, 150, 200)?;
    session.send("mousemove 250 150 mousedown 1 mousemove 100 50 mouseup 1")?;
    session.expect_square("100%", 100, 50, 200)?;
    session.send("key minus key minus")?;
    session.expect_square("50%", 250, 175, 100)?;
    session.send("mousemove 250 175 click 4")?;
    session.expect("", &[(250, 175, RED), (249, 175, WHITE), (250, 174, WHITE), (385, 310, RED)])?;

    session.send("key 0 key q")?;
    session.expect("100% | aliased", &[(500, 500, 0x0000ff)])?;
    if cfg!(feature = "gpu") {
        session.send("key e key q")?;
        session.expect_square("faster | GPU", 200, 100, 200)?;
        session.expect("GPU", &[(500, 500, 0x8080ff)])?;
    }
    session.send("key Escape")?;
    let status = eventually(|| Ok(session.viewer.0.try_wait()?.ok_or("the viewer is still running")?))?;
    if status.success() { Ok(()) } else { Err(status.into()) }
}

fn says_that_there_is_no_display() -> Result {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, PICTURE)?;
    let output = Command::new(env!("CARGO_BIN_EXE_vg")).arg("view").arg(file.path()).env_remove("DISPLAY").output()?;
    assert_eq!(String::from_utf8(output.stderr)?, "vg: a window needs an X11 display, and DISPLAY is not set\n");
    assert_eq!(output.status.code(), Some(1));
    Ok(())
}

fn is_installed() -> bool {
    let on_path = |program| {
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(program).exists())
    };
    let options = vg_api::Options::default().with_executor(vg_api::ExecutorKind::Gpu);
    ["Xvfb", "xwd", "xdotool"].into_iter().all(on_path)
        && xkbcommon_dl::x11::xkbcommon_x11_option().is_some()
        && (!cfg!(feature = "gpu") || vg_api::Context::new(1, 1, vg_api::PixelFormat::RGBA, &options).is_ok())
}

pub fn trials() -> Vec<Trial> {
    let packages = "xvfb, x11-apps, xdotool, libxkbcommon-x11-0, libxcursor1, libxi6 and mesa-vulkan-drivers";
    vec![
        needs_package("view::pans_zooms_and_switches", packages, is_installed, pans_zooms_and_switches),
        Trial::test("view::says_that_there_is_no_display", says_that_there_is_no_display),
    ]
}
