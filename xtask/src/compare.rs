//! Races the implementations of one stage.

use clap::{Args, ValueEnum};
use std::path::PathBuf;

#[derive(Clone, Copy, ValueEnum)]
enum Stage {
    Flattener,
    Stroker,
    Rasterizer,
}

#[derive(Args)]
pub struct Options {
    stage: Stage,
    /// SVG files to use in place of the built-in corpus.
    files: Vec<PathBuf>,
    /// How closely curves are to be followed, in pixels.
    #[arg(long, default_value_t = 0.1)]
    tolerance: f64,
    /// Print JSON in place of the table.
    #[arg(long)]
    json: bool,
    /// The folder for the page and the JSON file [default: target/compare]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

#[cfg(feature = "conformance")]
pub fn run(options: &Options) -> crate::process::Result {
    use conformance::compare::{Corpus, flatteners, rasterizers, strokers};

    let corpus = if options.files.is_empty() { Corpus::builtin() } else { Corpus::from_svg_files(&options.files)? };
    let results = match options.stage {
        Stage::Flattener => flatteners().run(&corpus, options.tolerance),
        Stage::Stroker => strokers().run(&corpus, options.tolerance),
        Stage::Rasterizer => rasterizers().run(&corpus, options.tolerance),
    }?;
    if options.json {
        print!("{}", results.to_json());
    } else {
        println!("{results}");
    }
    let folder = options.output.clone().unwrap_or_else(|| crate::process::target_folder().join("compare"));
    eprintln!("The plot and the worst cases are in {}", results.save(&folder)?.display());
    Ok(())
}
