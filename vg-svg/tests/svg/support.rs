use std::io::{Cursor, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const BLUE: [u8; 4] = [0, 0, 255, 255];
pub const CLEAR: [u8; 4] = [0; 4];

/// A document of 20 by 10.
pub fn svg(body: &str) -> String {
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"20\" height=\"10\">\n{body}\n</svg>\n")
}

/// Fills the upper left quarter of [`svg`].
pub const CORNER: &str = r#"<rect width="10" height="5" fill="red"/>"#;

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Rows from the top.
#[derive(Debug, PartialEq)]
pub struct Png {
    pub size: (u32, u32),
    pub pixels: Vec<[u8; 4]>,
}

impl Png {
    pub fn decode(bytes: &[u8]) -> Self {
        let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().unwrap();
        let size = reader.info().size();
        let mut pixels = vec![[0; 4]; (size.0 * size.1) as usize];
        reader.next_frame(pixels.as_flattened_mut()).unwrap();
        Self { size, pixels }
    }

    pub fn at(&self, x: u32, y: u32) -> [u8; 4] {
        self.pixels[(y * self.size.0 + x) as usize]
    }

    /// Whether this is [`CORNER`] and nothing else.
    pub fn is_corner(&self) -> bool {
        let expected = (0..200).map(|i| if i % 20 < 10 && i < 100 { RED } else { CLEAR });
        self.size == (20, 10) && expected.eq(self.pixels.iter().copied())
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub succeeded: bool,
    pub stdout: Vec<u8>,
    pub lines: Vec<String>,
}

impl Outcome {
    /// The picture on standard output of a run with no warning.
    #[track_caller]
    pub fn png(&self) -> Png {
        self.png_with_warnings(&[])
    }

    /// The same, where there is exactly one warning that holds each of `words`.
    #[track_caller]
    pub fn png_with_warnings(&self, words: &[&str]) -> Png {
        let count = |word: &&str| self.lines.iter().filter(|l| l.contains("warning: ") && l.contains(word)).count();
        assert!(
            self.succeeded && self.lines.len() == words.len() && words.iter().all(|w| count(w) == 1),
            "{:?}",
            self.lines
        );
        Png::decode(&self.stdout)
    }

    /// Expects a failure with one line that holds all of `words`, and no output.
    #[track_caller]
    pub fn refused(&self, words: &[&str]) {
        assert!(!self.succeeded && self.stdout.is_empty(), "{:?}", self.lines);
        assert!(matches!(&self.lines[..], [line] if words.iter().all(|word| line.contains(word))), "{:?}", self.lines);
    }
}

/// A temporary folder to run the command in.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn png(&self, name: &str) -> Png {
        Png::decode(&std::fs::read(self.path(name)).unwrap())
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Arguments are separated by spaces, and `~` stands for a space within one. Leading `NAME=value` set variables.
    pub fn vg(&self, line: &str) -> Outcome {
        self.vg_reading(line, Stdio::null())
    }

    pub fn vg_reading(&self, line: &str, stdin: impl Into<Stdio>) -> Outcome {
        let mut command = Command::new(env!("CARGO_BIN_EXE_vg"));
        command.current_dir(self.0.path()).stdin(stdin).env_remove("VG_EXECUTOR");
        for word in line.split_whitespace() {
            match word.split_once('=') {
                Some((name, value)) => command.env(name, value),
                None => command.arg(word.replace('~', " ")),
            };
        }
        let output = command.output().unwrap();
        assert!(matches!(output.status.code(), Some(0..=2)), "{output:?}");
        let lines = String::from_utf8(output.stderr).unwrap().lines().map(Into::into).collect();
        Outcome { succeeded: output.status.success(), stdout: output.stdout, lines }
    }
}

/// Renders `content`, as `in.svg`, to standard output.
pub fn render(content: impl AsRef<[u8]>, options: &str) -> Outcome {
    Desk::new().write("in.svg", content).vg(&format!("render in.svg -o - {options}"))
}
