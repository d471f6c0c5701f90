//! The command lines of the tasks that draw scenes. A build without their features parses them too.

use crate::target::Target;
use clap::{Args, ValueEnum};
use std::path::PathBuf;

/// How much of a frame an engine has seen before.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Mode {
    /// Every frame makes, draws and destroys its paths, with coordinates that no earlier frame had.
    Changing,
    /// Every frame makes, draws and destroys the same paths.
    Rebuilt,
    /// The paths are made once, and only the view changes.
    Retained,
    /// Like rebuilt, under a fixed view. Only a small disc moves.
    Still,
}

impl std::fmt::Display for Mode {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.to_possible_value().expect("no mode is hidden").get_name())
    }
}

#[derive(Args)]
pub struct SceneOptions {
    /// SVG files to draw in place of the built-in scenes.
    pub files: Vec<PathBuf>,
    /// Draw the built-in scenes as well as the files.
    #[arg(long)]
    pub built_in: bool,
    /// Draw only the scenes whose name contains this.
    #[arg(long, default_value = "")]
    pub only: String,
    /// Another seed gives the built-in scenes other places, shapes and colours.
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// Give vg four samples a pixel.
    #[arg(long)]
    pub multisampled: bool,
}

#[derive(Args)]
pub struct BenchOptions {
    #[command(flatten)]
    pub scenes: SceneOptions,
    /// What changes between frames [default: changing, or retained with --gpu]
    #[arg(long, value_enum)]
    pub mode: Option<Mode>,
    /// Threads for each engine that can use them.
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: u16,
    /// Turns that each engine takes on a scene, of four frames each.
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u32).range(1..))]
    pub rounds: u32,
    /// A libblend2d.so, of version 0.21, to time as a third peer.
    #[arg(long, value_name = "FILE")]
    pub blend2d: Option<PathBuf>,
    /// A libOpenVG.so to time in place of this checkout's. Implies --peers-only.
    #[arg(long, value_name = "FILE")]
    pub openvg: Option<PathBuf>,
    /// Leave out the tables of other surfaces, memory and scaling.
    #[arg(long)]
    pub peers_only: bool,
    /// Save each engine's picture of each scene in this folder.
    #[arg(long, value_name = "FOLDER")]
    pub pictures: Option<PathBuf>,
    /// Time the GPU executor beside the CPU's, in place of the other tables.
    #[arg(long, conflicts_with_all = ["blend2d", "openvg", "peers_only", "pictures"])]
    pub gpu: bool,
}

#[derive(Args)]
pub struct CountOptions {
    #[command(flatten)]
    pub scenes: SceneOptions,
    /// What changes between frames.
    #[arg(long, value_enum, default_value_t = Mode::Changing)]
    pub mode: Mode,
    /// The processor: arm64 or armhf.
    #[arg(long, default_value = "arm64")]
    pub target: Target,
    /// A libOpenVG.so for that processor to measure in place of this checkout's.
    #[arg(long, value_name = "FILE")]
    pub openvg: Option<PathBuf>,
    /// For each frame, list this many of the functions that run the most instructions.
    #[arg(long, value_name = "COUNT", default_value_t = 0)]
    pub functions: usize,
}
