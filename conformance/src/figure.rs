//! Paths as scenes write them. Unlike the engine's, they keep an arc in the form in which it was given.

use vg_api::geom::{Arc, Element};
use vg_api::{Path, Point, Vec2};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Verb {
    Plain(Element),
    Arc(Arc, Point),
}

#[derive(Clone, Debug)]
pub(crate) struct Figure(pub(crate) Vec<Verb>);

impl Figure {
    pub(crate) fn to_path(&self) -> Path {
        let mut path = Path::new();
        for verb in &self.0 {
            match *verb {
                Verb::Plain(element) => path.push(element),
                Verb::Arc(arc, to) => path.arc_to(arc, to),
            };
        }
        path
    }
}

impl From<&Path> for Figure {
    fn from(path: &Path) -> Self {
        Self(path.elements().map(Verb::Plain).collect())
    }
}

impl From<&str> for Figure {
    /// Reads the absolute commands `MLQCAZ` of SVG path data. `M` may be followed by the points of further lines.
    fn from(text: &str) -> Self {
        let mut verbs = Vec::new();
        for (start, command) in text.match_indices(char::is_uppercase) {
            let arguments = text[start + 1..].split(char::is_uppercase).next().unwrap_or_default();
            let numbers: Vec<f64> = arguments.split_whitespace().map(|n| n.parse().expect("a number")).collect();
            let point = |i: usize| Point::new(numbers[i], numbers[i + 1]);
            verbs.push(match command {
                "M" => Verb::Plain(Element::MoveTo(point(0))),
                "L" => Verb::Plain(Element::LineTo(point(0))),
                "Q" => Verb::Plain(Element::ConicTo(point(0), point(2), 1.0)),
                "C" => Verb::Plain(Element::CubicTo(point(0), point(2), point(4))),
                "Z" => Verb::Plain(Element::Close),
                "A" => Verb::Arc(arc(&numbers), point(5)),
                _ => panic!("unknown command {command}"),
            });
            if let "M" | "L" = command {
                verbs.extend((2..numbers.len()).step_by(2).map(|i| Verb::Plain(Element::LineTo(point(i)))));
            }
        }
        Self(verbs)
    }
}

/// From the first five arguments of SVG's `A`.
fn arc(numbers: &[f64]) -> Arc {
    Arc {
        radii: Vec2::new(numbers[0], numbers[1]),
        rotation: numbers[2].to_radians(),
        large: numbers[3] == 1.0,
        counter_clockwise: numbers[4] == 1.0,
    }
}

impl From<String> for Figure {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}
