//! Runs a filter's primitives in order. Each makes a new canvas from copies of the source or of earlier results.

use super::canvas::Canvas;
use super::grid::Grid;
use crate::error::Drawn;
use crate::scene::filter::{Filter, Primitive, Step};
use usvg::filtra_types::Input;
use vg_api::BlendMode;
use vg_api::image::{self, Encoding};

pub(super) fn apply(filter: &Filter, mut source: Canvas) -> Drawn<Canvas> {
    source.keep_only(filter.region);
    let mut results: Vec<Canvas> = Vec::with_capacity(filter.steps.len());
    for step in &filter.steps {
        let mut inputs = step.inputs.iter().map(|input| match *input {
            Input::SourceGraphic => source.copy(),
            Input::SourceAlpha => source.copy().map(Canvas::into_alpha),
            Input::Result(index) => results[index].copy(),
        });
        let mut result = run_step(step, &mut inputs, source.grid)?;
        result.keep_only(step.subregion.intersect(filter.region));
        results.push(result);
    }
    results.pop().map_or_else(|| Canvas::new(source.grid), Ok)
}

/// Inputs are copied only as they are asked for, so a merge of many holds two at a time.
fn run_step(step: &Step, inputs: &mut dyn Iterator<Item = Drawn<Canvas>>, grid: Grid) -> Drawn<Canvas> {
    let linear = step.linear;
    let straight = Encoding { linear, premultiplied: false };
    let mut next = || inputs.next().unwrap_or_else(|| Canvas::new(grid));
    match &step.primitive {
        Primitive::Blur(deviation) => next()?.blurred(*deviation, linear),
        Primitive::Offset(offset) => next()?.moved(*offset),
        Primitive::Flood(color) => Canvas::flooded(grid, *color),
        Primitive::Merge => {
            let mut merged = next()?;
            for input in inputs {
                merged = merged.blended(&input?, BlendMode::SrcOver, linear)?;
            }
            Ok(merged)
        }
        Primitive::Matrix(rows) => next()?.filtered(&image::Filter::ColorMatrix(*rows), straight),
        Primitive::Transfer(tables) => {
            next()?.filtered(&image::Filter::Lookup { tables: tables.each_ref(), output: straight }, straight)
        }
        Primitive::Blend(mode) => {
            let source = next()?;
            next()?.blended(&source, *mode, linear)
        }
        Primitive::Arithmetic(factors) => {
            let source = next()?;
            let mut destination = next()?;
            destination.view_mut()?.arithmetic_from(source.view()?, linear, *factors);
            Ok(destination)
        }
        Primitive::DropShadow { offset, deviation, color } => {
            // Only the blur's alpha is used, which is the same in both colour spaces.
            let source = next()?;
            let silhouette = source.blurred(*deviation, false)?.moved(*offset)?;
            let shadow = silhouette.blended(&Canvas::flooded(grid, *color)?, BlendMode::SrcIn, false)?;
            shadow.blended(&source, BlendMode::SrcOver, linear)
        }
    }
}
