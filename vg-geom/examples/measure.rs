//! Places marks at equal distances along a kurbo path.

use vg_geom::{Measure, kurbo::BezPath};

fn main() {
    let path = BezPath::from_svg("M 0 0 C 40 80 80 -80 120 0").expect("valid path data");
    let measure = Measure::new(&path);
    for step in 0..=4 {
        let station = measure.at(measure.length() * f64::from(step) / 4.0);
        println!("at {:.1}, heading {:.0}°", station.point, station.tangent.atan2().to_degrees());
    }
}
