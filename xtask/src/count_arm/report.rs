//! Turns the lines of the plugin and the guest into tables.

use super::symbols::{Symbols, hexadecimal};
use crate::options::CountOptions;
use crate::process::Result;
use crate::table::{geometric_mean, heading, row};
use std::collections::BTreeMap;
use std::io::BufRead;

/// The instructions of one frame.
#[derive(Default)]
struct Profile {
    by_function: BTreeMap<String, u64>,
}

impl Profile {
    /// Takes the plugin's `ADDRESS INSTRUCTIONS`.
    fn add_block(&mut self, fields: &str, symbols: &Symbols) -> Option<()> {
        let (address, instructions) = fields.split_once(' ')?;
        if let Some(name) = symbols.name(hexadecimal(address)?) {
            *self.by_function.entry(name.into()).or_default() += instructions.parse::<u64>().ok()?;
        }
        Some(())
    }

    fn millions(&self) -> f64 {
        self.by_function.values().sum::<u64>() as f64 / 1e6
    }

    fn print_largest(&self, count: usize) {
        let mut functions: Vec<_> = self.by_function.iter().collect();
        functions.sort_by_key(|&(_, instructions)| std::cmp::Reverse(instructions));
        println!("| millions | % | function |\n|---:|---:|---|");
        for (name, &instructions) in functions.into_iter().take(count) {
            let millions = instructions as f64 / 1e6;
            println!("| {millions:.2} | {:.1} | `{name}` |", 100.0 * millions / self.millions());
        }
    }
}

struct Frame {
    scene: String,
    quality: String,
    profile: Profile,
}

pub struct Report {
    /// For each scene, one at `FASTER` and then one at `BETTER`.
    frames: Vec<Frame>,
}

impl Report {
    /// Prints each scene's row as soon as it is known.
    pub fn read(input: impl BufRead, mut symbols: Symbols, options: &CountOptions) -> Result<Self> {
        let mut frames = Vec::new();
        let mut profile = Profile::default();
        for line in input.lines() {
            let line = line?;
            let unexpected = || format!("QEMU printed {line:?}");
            match line.split_once(' ').ok_or_else(unexpected)? {
                ("renderer", name) => {
                    let sampling = if options.scenes.multisampled { ", multisampled" } else { "" };
                    println!("{name}, {} mode{sampling}", options.mode);
                    heading(
                        &format!("Millions of {} instructions for a frame", options.target.names().debian),
                        &["FASTER", "BETTER"],
                    );
                }
                ("mapping", fields) => symbols.add_mapping(fields),
                ("block", fields) => profile.add_block(fields, &symbols).ok_or_else(unexpected)?,
                ("frame", fields) => {
                    let (quality, scene) = fields.split_once(' ').ok_or_else(unexpected)?;
                    frames.push(Frame {
                        scene: scene.into(),
                        quality: quality.into(),
                        profile: std::mem::take(&mut profile),
                    });
                    if let ([.., pair], []) = frames.as_chunks::<2>() {
                        row(scene, pair.iter().map(|frame| frame.profile.millions()));
                    }
                }
                _ => return Err(unexpected().into()),
            }
        }
        Ok(Self { frames })
    }

    /// Ends the table, and lists up to `functions` functions for each frame.
    pub fn finish(&self, functions: usize) {
        let (pairs, _) = self.frames.as_chunks::<2>();
        let means = [0, 1].map(|quality| geometric_mean(pairs.iter().map(|pair| pair[quality].profile.millions())));
        row("geometric mean", means);
        for frame in self.frames.iter().filter(|_| functions > 0) {
            println!("\n{} at {}\n", frame.scene, frame.quality);
            frame.profile.print_largest(functions);
        }
    }
}
