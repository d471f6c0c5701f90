//! Prints the outline of a dashed stroke as an SVG file of curves.

use vg_geom::{View, kurbo::BezPath};
use vg_stroke::{Cap, Dash, Stroke, Stroker};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = BezPath::from_svg("M 20 80 C 60 -40 140 160 180 20")?;
    let stroke = Stroke::new(12.0).with_cap(Cap::Round).with_dash(Dash::new([40.0, 20.0]));
    let outline = Stroker::new().stroke_to_curves(&path, &stroke, &View::new(0.05))?;
    println!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 100"><path d="{}"/></svg>"#, outline.to_svg());
    Ok(())
}
