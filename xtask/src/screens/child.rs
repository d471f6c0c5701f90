//! Programs that run beside the test, and are spoken to in lines.

use crate::process::Result;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

/// Long enough for an emulated machine to boot on a busy real one.
const PATIENCE: Duration = Duration::from_secs(180);

/// Tries until it works, or for long enough.
pub fn patiently<T>(mut attempt: impl FnMut() -> Result<T>) -> Result<T> {
    let deadline = Instant::now() + PATIENCE / 6;
    loop {
        match attempt() {
            Err(_) if Instant::now() < deadline => std::thread::sleep(Duration::from_millis(100)),
            outcome => return outcome,
        }
    }
}

/// It is ended when dropped.
pub struct Child {
    process: std::process::Child,
    lines: Receiver<String>,
}

impl Child {
    /// `package` is what to install if the program is missing.
    pub fn start(command: &mut Command, package: &str) -> Result<Self> {
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let program = command.get_program().display();
        let mut process = started.map_err(|error| format!("cannot run {program}, of Debian's {package}: {error}"))?;
        let output = BufReader::new(process.stdout.take().expect("it is piped"));
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            let mut lines = output.split(b'\n').map_while(std::io::Result::ok);
            lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).trim().to_owned()))
        });
        Ok(Self { process, lines })
    }

    pub fn say(&mut self, line: &str) -> Result {
        Ok(writeln!(self.process.stdin.as_mut().expect("it is piped"), "{line}")?)
    }

    /// The next line that has `text` in it.
    pub fn hear(&mut self, text: &str) -> Result<String> {
        let deadline = Instant::now() + PATIENCE;
        let mut heard = Vec::new();
        while let Ok(line) = self.lines.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            if line.contains(text) {
                return Ok(line);
            }
            heard.push(line);
        }
        Err(format!("waited for {text:?}, and heard:\n{}", heard.join("\n")).into())
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        // Asked politely, a server removes its socket.
        let _ = Command::new("sh").args(["-c", &format!("kill {}", self.process.id())]).status();
        let _ = self.process.wait();
    }
}
