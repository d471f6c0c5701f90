//! The `vg` command.

mod cli {
    pub mod batch;
    pub mod files;
    pub mod render;
    pub mod report;
    pub mod settings;
}
#[cfg(feature = "view")]
mod view;

use clap::{Parser, Subcommand};
use cli::render::Job;
use cli::report::{Result, say};
use cli::settings::{Engine, Picture};
use std::{path::PathBuf, process::ExitCode};
use vg_svg::DrawChoice;

/// Draws SVG files with the vg engine.
#[derive(Parser)]
#[command(name = "vg", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Draw SVG files as PNG files
    Render {
        /// The SVG files, or - for standard input
        #[arg(value_name = "IN", required = true)]
        inputs: Vec<PathBuf>,
        /// The PNG file, - for standard output, or a folder, which several inputs need
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
        /// What lies behind the picture, as a CSS colour
        #[arg(long, value_name = "COLOR", default_value = "transparent", value_parser = cli::settings::color)]
        background: vg_api::Color,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        engine: Engine,
    },
    /// Show one draw after each stage of the pipeline
    Stages {
        /// The SVG file, or - for standard input
        #[arg(value_name = "IN")]
        input: PathBuf,
        /// The PNG file, or - for standard output
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
        /// Which fill or stroke, counted from 1 in painting order [default: the first stroke, or else the first fill]
        #[arg(long, value_name = "N")]
        draw: Option<usize>,
        /// Choose the shape with this id instead
        #[arg(long, conflicts_with = "draw")]
        id: Option<String>,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        engine: Engine,
    },
    /// Open a window to pan and zoom, switch executor and quality, and see the frame time
    #[cfg(feature = "view")]
    #[command(after_help = view::CONTROLS)]
    View {
        /// The SVG file, or - for standard input
        #[arg(value_name = "IN")]
        input: PathBuf,
        #[command(flatten)]
        links: cli::settings::Links,
        #[command(flatten)]
        engine: Engine,
    },
}

/// Returns whether every file was written.
fn run(command: Command) -> Result<bool> {
    match command {
        Command::Render { inputs, output, background, picture, engine } => {
            cli::batch::run(&inputs, &output, Job::new(picture, &engine)?.with_background(background))
        }
        Command::Stages { input, output, draw, id, picture, engine } => {
            let choice = id.map(DrawChoice::Id).or(draw.map(DrawChoice::Number)).unwrap_or_default();
            Ok(Job::new(picture, &engine)?.with_stages(choice).run(&input, &output, &say))
        }
        #[cfg(feature = "view")]
        Command::View { input, links, engine } => view::run(&input, &links, &engine).map(|()| true),
    }
}

fn main() -> ExitCode {
    vg_svg::capture_parser_warnings();
    match run(Arguments::parse().command).map_err(|error| say(&error.to_string())) {
        Ok(true) => ExitCode::SUCCESS,
        _ => ExitCode::FAILURE,
    }
}
