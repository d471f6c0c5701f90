//! Coverage by scanlines that sort their crossings in double precision.

use crate::SIDE;
use vg_geom::{Outline, Point};
use vg_raster::FillRule;

/// The scanlines up each pixel.
const SCANLINES: usize = 256;

/// The lines that a pixel must hold, besides several steps of winding, before it may be sampled.
const MANY_LINES: usize = 9;

/// The standard deviation of 32 samples, out of 255, in the worst case that each is inside by the toss of a coin.
const SAMPLING_DEVIATION: f64 = 255.0 * 0.5 / 5.657;

#[derive(Clone, Copy)]
pub struct Pixel {
    /// From 0 to 255.
    pub coverage: f64,
    least_winding: i32,
    most_winding: i32,
    lines: usize,
}

impl Pixel {
    fn may_be_sampled(&self) -> bool {
        self.lines >= MANY_LINES && self.most_winding - self.least_winding > 1
    }
}

pub fn is_inside(winding: i32, rule: FillRule) -> bool {
    if rule == FillRule::EvenOdd { winding % 2 != 0 } else { winding != 0 }
}

/// Where the outline crosses the height `y`, from the left, each with its step of winding.
pub fn crossings(lines: &[[Point; 2]], y: f64) -> Vec<(f64, i32)> {
    let cross = |&[a, b]: &[Point; 2]| {
        ((a.y <= y) != (b.y <= y)).then(|| (a.lerp(b, (y - a.y) / (b.y - a.y)).x, if a.y <= y { 1 } else { -1 }))
    };
    let mut crossings: Vec<_> = lines.iter().filter_map(cross).collect();
    crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
    crossings
}

/// Each pixel of the surface, in rows from the lowest. Coverage is exact across.
pub fn oracle(outline: &Outline, rule: FillRule) -> Vec<Pixel> {
    let lines: Vec<_> = outline.lines().collect();
    let blank = Pixel { coverage: 0.0, least_winding: i32::MAX, most_winding: i32::MIN, lines: 0 };
    let mut pixels = vec![blank; SIDE * SIDE];
    for scanline in 0..SIDE * SCANLINES {
        let row = &mut pixels[scanline / SCANLINES * SIDE..][..SIDE];
        let mut from = 0.0f64;
        let mut winding = 0;
        let crossings = crossings(&lines, (scanline as f64 + 0.5) / SCANLINES as f64);
        for (to, step) in crossings.into_iter().chain([(SIDE as f64, 0)]) {
            for (x, pixel) in row.iter_mut().enumerate().take(to as usize + 1).skip(from as usize) {
                let width = to.min(x as f64 + 1.0) - from.max(x as f64);
                if width > 0.0 {
                    pixel.coverage += f64::from(is_inside(winding, rule)) * width * 255.0 / SCANLINES as f64;
                    pixel.least_winding = pixel.least_winding.min(winding);
                    pixel.most_winding = pixel.most_winding.max(winding);
                }
            }
            from = to;
            winding += step;
        }
    }
    lines.iter().for_each(|line| count_line(line, &mut pixels));
    pixels
}

/// Counts a line in each pixel that it touches.
fn count_line(&[a, b]: &[Point; 2], pixels: &mut [Pixel]) {
    let span = |a: f64, b: f64| (a.min(b) - 1e-3) as usize..SIDE.min((a.max(b) + 1.001) as usize);
    for y in span(a.y, b.y) {
        for x in span(a.x, b.x) {
            // Half the pixel's extent along the line's normal.
            let reach = ((b.x - a.x).abs() + (b.y - a.y).abs()) * 0.501;
            let center = Point::new(x as f64 + 0.5, y as f64 + 0.5);
            pixels[y * SIDE + x].lines += usize::from((b - a).cross(center - a).abs() <= reach);
        }
    }
}

/// How far drawn pixels are from the oracle's, out of 255.
#[derive(Debug)]
pub struct Errors {
    /// The worst of the pixels that must be exact, and their mean along edges.
    pub worst: f64,
    pub mean: f64,
    /// The worst of those that may be sampled, and their mean with its sign.
    pub worst_sampled: f64,
    pub bias_sampled: f64,
    pub sampled: usize,
}

impl Errors {
    pub fn new(drawn: &[u8], pixels: &[Pixel]) -> Self {
        let errors = |keep: fn(&Pixel) -> bool| -> Vec<f64> {
            let kept = drawn.iter().zip(pixels).filter(|(_, pixel)| keep(pixel));
            kept.map(|(&drawn, pixel)| f64::from(drawn) - pixel.coverage).collect()
        };
        let worst = |errors: &[f64]| errors.iter().fold(0.0, |worst, error| error.abs().max(worst));
        let edges = errors(|pixel| !pixel.may_be_sampled() && (0.5..254.5).contains(&pixel.coverage));
        let sampled = errors(Pixel::may_be_sampled);
        Self {
            worst: worst(&errors(|pixel| !pixel.may_be_sampled())),
            mean: edges.iter().map(|error| error.abs()).sum::<f64>() / edges.len().max(1) as f64,
            worst_sampled: worst(&sampled),
            bias_sampled: sampled.iter().sum::<f64>() / sampled.len().max(1) as f64,
            sampled: sampled.len(),
        }
    }

    /// Whether this is true area: exact where it must be, and elsewhere within four deviations of sampling, both in
    /// each pixel and on the whole.
    pub fn is_true_area(&self) -> bool {
        let allowed = 4.0 * SAMPLING_DEVIATION;
        let is_unbiased = self.bias_sampled.abs() * (self.sampled as f64).sqrt() <= allowed;
        self.worst <= 2.0 && self.mean <= 1.0 && self.worst_sampled <= allowed && is_unbiased
    }
}
