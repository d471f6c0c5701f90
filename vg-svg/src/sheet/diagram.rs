//! Paths shown as lines and points. Widths are in the sheet's pixels.

use crate::error::Drawn;
use vg_api::geom::kurbo::BezPath;
use vg_api::{Cap, Color, Context, FillRule, Join, Path, Shape, Stroke, Style};

const LINE: Color = Color::rgb8(25, 60, 150);
const INTERIOR: Color = Color::rgb8(200, 218, 250);
const DOT: Color = Color::rgb8(220, 70, 40);

/// A path with its control points.
pub(super) fn show_path(sheet: &mut Context<'_>, path: Path) -> Drawn {
    hairline(sheet, path.clone(), 1.5, LINE)?;
    dots(sheet, &path, 4.0)
}

pub(super) fn hairline(sheet: &mut Context<'_>, path: impl Into<Path>, width: f64, color: Color) -> Drawn {
    sheet.stroke(&Shape::new(path), &Stroke::new(width).with_cap(Cap::Round).with_join(Join::Round), &color.into())
}

/// A dot is the round caps of a line of no length.
fn dots(sheet: &mut Context<'_>, path: &Path, size: f64) -> Drawn {
    let mut dots = BezPath::new();
    for element in path {
        element.map(|point| {
            dots.move_to(point);
            dots.line_to(point);
            point
        });
    }
    hairline(sheet, dots, size, DOT)
}

/// Polygons with their interior and their vertices.
pub(super) fn show_outline(sheet: &mut Context<'_>, outline: Path, style: &Style) -> Drawn {
    let rule = if let Style::Fill(rule) = style { *rule } else { FillRule::NonZero };
    sheet.fill(&outline.clone().into(), rule, &INTERIOR.into())?;
    hairline(sheet, outline.clone(), 1.0, LINE)?;
    dots(sheet, &outline, 2.0)
}
