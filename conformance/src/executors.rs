//! Everything that each scene runs on.

use vg_api::{Coverage, EdgeBlend, ExecutorKind, Options, Quality, SimdLevel};

/// OpenVG's three presets, and the setting for SVG.
pub const QUALITIES: [(&str, Quality); 4] = [
    ("aliased", Quality::ALIASED),
    ("faster", Quality::FASTER),
    ("better", Quality::BETTER),
    ("svg", Quality::new(Coverage::TrueArea, EdgeBlend::Surface)),
];

/// One way to run scenes.
#[derive(Clone, Debug)]
pub struct Executor {
    /// Starts the names of its tests.
    pub name: &'static str,
    /// Settings that are all held to the same tolerance, each with a name.
    pub variants: Vec<(&'static str, Options)>,
    /// How many samples it counts in a pixel to antialias at a quality, or `None` if it computes areas.
    ///
    /// Four or sixteen are taken to lie where the GPU executor has them, and any other number to be well spread.
    pub edge_samples: fn(Quality) -> Option<u32>,
    /// The Debian package without which it may be unable to make a context.
    pub package: Option<&'static str>,
}

/// The executors of this build.
pub fn executors() -> Vec<Executor> {
    let levels = SimdLevel::available().into_iter().map(|level| (level.name(), Options::default().with_simd(level)));
    let cpu = Executor { name: "cpu", variants: levels.collect(), edge_samples: |_| None, package: None };
    let gpu = Executor {
        name: "gpu",
        variants: vec![("wgpu", Options::default().with_executor(ExecutorKind::Gpu))],
        edge_samples: |quality| Some(if quality.coverage == Coverage::SignedArea { 4 } else { 16 }),
        package: Some("mesa-vulkan-drivers"),
    };
    [cpu].into_iter().chain(cfg!(feature = "gpu").then_some(gpu)).collect()
}
