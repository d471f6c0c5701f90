//! Dashes and the other path effects, from their documented definitions.

use super::curve::{Contour, Run, conic, contours, line, locate, run_length};
use vg_api::geom::effects::StampStyle;
use vg_api::{Dash, PathEffect, Point};

pub(crate) fn apply(effect: &PathEffect, path: &[Contour]) -> Vec<Contour> {
    match effect {
        PathEffect::Dash(pattern) => dash(path, pattern),
        PathEffect::RoundCorners { radius } => path.iter().map(|contour| round_corners(contour, *radius)).collect(),
        PathEffect::Jitter { spacing, deviation, seed } => {
            let mut state = *seed;
            path.iter().map(|contour| jitter(contour, *spacing, *deviation, &mut state)).collect()
        }
        PathEffect::Stamp { shape, advance, phase, style } => {
            let (shape, mut out) = (contours(&shape.into()), Vec::new());
            for contour in path {
                let places = (0..).map(|i| (-phase).rem_euclid(*advance) + f64::from(i) * advance);
                for distance in places.take_while(|&distance| distance < contour.length()) {
                    out.extend(shape.iter().map(|part| stamp(part, contour, distance, *style)));
                }
            }
            out
        }
        PathEffect::Compose(effects) => effects.iter().fold(path.to_vec(), |path, effect| apply(effect, &path)),
        PathEffect::Sum(effects) => effects.iter().flat_map(|effect| apply(effect, path)).collect(),
        other => panic!("the oracle does not know {other:?}"),
    }
}

/// The part of a contour between two distances.
fn part(contour: &Contour, mut from: f64, mut to: f64) -> Vec<Run> {
    if from == to {
        return vec![vec![contour.at(from)]];
    }
    let mut runs = Vec::new();
    for run in &contour.runs {
        let length = run_length(run);
        if from < length && to > 0.0 {
            let ((first, after_first), (last, after_last)) = (locate(run, from), locate(run, to));
            runs.push([&[first], &run[after_first..after_last], &[last]].concat());
        }
        (from, to) = (from - length, to - length);
    }
    runs
}

pub(crate) fn dash(path: &[Contour], dash: &Dash) -> Vec<Contour> {
    let pairs: Vec<_> = dash.pattern.chunks_exact(2).map(|pair| (pair[0].max(0.0), pair[1].max(0.0))).collect();
    let period: f64 = pairs.iter().map(|(on, off)| on + off).sum();
    if period == 0.0 {
        return path.to_vec();
    }
    let (mut out, mut phase) = (Vec::new(), dash.phase);
    for contour in path {
        let (length, mut start, mut spans) = (contour.length(), -phase.rem_euclid(period), Vec::new());
        for (on, off) in pairs.iter().cycle() {
            if start > length {
                break;
            }
            if start + on > 0.0 || start == 0.0 {
                spans.push((start.max(0.0), length.min(start + on)));
            }
            start += on + off;
        }
        let mut dashes: Vec<_> =
            spans.iter().map(|&(from, to)| Contour { runs: part(contour, from, to), closed: false }).collect();
        // A dash that runs over the start of a closed subpath is joined there.
        if contour.closed && spans.first().zip(spans.last()).is_some_and(|(a, b)| a.0 == 0.0 && b.1 == length) {
            let first = dashes.remove(0);
            match dashes.last_mut() {
                Some(last) => last.runs.extend(first.runs),
                None => dashes.push(contour.clone()),
            }
        }
        out.extend(dashes.into_iter().filter(|dash| !dash.runs.is_empty()));
        phase += if dash.reset { 0.0 } else { length };
    }
    out
}

fn round_corners(contour: &Contour, radius: f64) -> Contour {
    let count = contour.runs.len();
    let straight = |i: usize| Some(&contour.runs[i % count]).filter(|run| run.len() == 2);
    // The corner before run i: where its rounding starts, the corner itself, and where the rounding ends.
    let corner = |i: usize| {
        let (before, after) = (straight(i + count - 1)?, straight(i)?);
        let inset = |run: &Run| run[0].tangent * radius.min(run_length(run) / 2.0);
        let at = after[0].point;
        (contour.closed || !i.is_multiple_of(count)).then(|| [at - inset(before), at, at + inset(after)])
    };
    let mut runs = Vec::new();
    for (i, run) in contour.runs.iter().enumerate() {
        if straight(i).is_none() {
            runs.push(run.clone());
            continue;
        }
        let (from, to) = (corner(i).map_or(run[0].point, |c| c[2]), corner(i + 1).map_or(run[1].point, |c| c[0]));
        runs.extend(line(from, to).filter(|_| from.distance(to) > 1e-9));
        runs.extend(corner(i + 1).and_then(|points| conic(points, 1.0)));
    }
    Contour { runs, closed: contour.closed }
}

/// A seed must give the same picture for good, so the generator is part of the definition: Knuth's MMIX.
fn jitter(contour: &Contour, spacing: f64, deviation: f64, state: &mut u64) -> Contour {
    let count = (contour.length() / spacing).round();
    let vertex = |i: u32| {
        *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        let station = contour.at(contour.length() * f64::from(i) / count);
        station.point + station.tangent.turn_90() * (deviation * (*state as f64 / 2f64.powi(63) - 1.0))
    };
    let points: Vec<_> = (0..count as u32 + u32::from(!contour.closed)).map(vertex).collect();
    Contour::polyline(&points, contour.closed)
}

fn stamp(shape: &Contour, along: &Contour, distance: f64, style: StampStyle) -> Contour {
    let base = along.at(distance);
    let place = |p: Point| match style {
        StampStyle::Translate => base.point + p.to_vec2(),
        StampStyle::Rotate => base.point + base.tangent * p.x + base.tangent.turn_90() * p.y,
        StampStyle::Morph => {
            let foot = along.at(distance + p.x);
            foot.point + foot.tangent.turn_90() * p.y
        }
        other => panic!("the oracle does not know {other:?}"),
    };
    let corners: Vec<_> = shape.points().collect();
    let cuts = if style == StampStyle::Morph { 16 } else { 1 };
    let cut = |pair: &[Point]| {
        let (from, to) = (pair[0], pair[1]);
        (1..=cuts).map(move |i| from.lerp(to, f64::from(i) / f64::from(cuts)))
    };
    let points: Vec<_> = [corners[0]].into_iter().chain(corners.windows(2).flat_map(cut)).map(place).collect();
    Contour::polyline(&points, shape.closed)
}
