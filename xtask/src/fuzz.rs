//! Runs the targets in `fuzz/`.

use crate::process::{Result, cargo, output, run as execute};

const TARGETS: [&str; 4] = ["stroker", "rasterizer", "path_data", "c_calls"];

#[derive(clap::Args)]
pub struct Options {
    /// The targets to run; all by default.
    #[arg(value_parser = TARGETS)]
    targets: Vec<String>,
    /// How long each runs.
    #[arg(long, default_value_t = 600, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
}

pub fn run(options: &Options) -> Result {
    output("cargo", &["fuzz", "--version"]).ok_or("cargo-fuzz is missing: run `cargo install cargo-fuzz`")?;
    for target in
        TARGETS.into_iter().filter(|&name| options.targets.is_empty() || options.targets.iter().any(|t| t == name))
    {
        // Without a sanitizer the stable compiler will do. Overflow checks stay on.
        let mut command = cargo(&["fuzz", "run", "--sanitizer", "none", "--release", target, "--"]);
        command.arg(format!("-max_total_time={}", options.seconds)).args(["-timeout=30", "-rss_limit_mb=4096"]);
        // Left to itself, libFuzzer would spend the whole time on inputs too short to hold a path.
        execute(command.args(["-len_control=0", "-max_len=400"]))?;
    }
    Ok(())
}
