//! Enters a flattener of your own in the comparison: `cargo run -p conformance --features compare --example own_stage`.

use conformance::compare::{Corpus, flatteners};
use vg_api::geom::{LineSink, Outline, Path, Segment, Step, View, steps};
use vg_api::stages::Flattener;

/// Cuts every curve into the same number of lines, whatever the tolerance.
struct Uniform(u32);

impl Flattener for Uniform {
    fn flatten(&mut self, path: &Path, view: &View, out: &mut Outline) {
        steps(path, |step| match step {
            Step::Begin(point) => out.move_to(view.transform * point),
            Step::Segment(Segment::Line([_, end])) => out.line_to(view.transform * end),
            Step::Segment(curve) => {
                (1..=self.0).for_each(|i| out.line_to(view.transform * curve.at(f64::from(i) / f64::from(self.0))));
            }
            Step::End { .. } => out.close(),
        });
    }
}

fn main() -> conformance::Result {
    let results = flatteners().with("16 steps", Box::new(Uniform(16))).run(&Corpus::builtin(), 0.1)?;
    println!("{results}\n{}", results.save("target/compare".as_ref())?.display());
    Ok(())
}
