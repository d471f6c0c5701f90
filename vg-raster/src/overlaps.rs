//! Reduces an outline to the boundary of what it fills.
//!
//! Signed area is exact when the winding is only ever 0 or 1, so true area is signed area after this pass.
//! The outline is cut into chains that only rise, and a line sweeps up through them, keeping them in order from left
//! to right. Between two events (a chain starts, ends or crosses its neighbour) each chain either enters the filled
//! area, leaves it or does neither, and only the first two kinds are kept. The signs along the sweep line always sum
//! to zero, so a misjudged near-tie costs a sliver as thin as the tie and can never leak across the picture.

use crate::{FillRule, convex::is_convex};
use alloc::vec::Vec;
use vg_geom::Outline;

/// What [`Untangler::untangle`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlaps {
    /// The outline already winds only once, and always the same way.
    None,
    /// The output is an outline that does, and covers the same area.
    Removed,
    /// There are so many crossings that supersampling is cheaper.
    TooMany,
}

type Vertex = [f32; 2];

/// Chains closer than this, in pixels, are not worth swapping.
const TIE: f64 = 1e-6;

/// How many vertices ahead a crossing is looked for before the search is put off.
const LOOKAHEAD: usize = 48;

/// The work that the sweep may do on any outline, however small.
const FREE_WORK: usize = 250_000;

#[derive(Clone, Copy, Debug)]
struct Chain {
    /// The lower vertex of the line that the sweep last met.
    at: u32,
    last: u32,
    /// +1 if the outline runs up the chain, −1 if down.
    direction: i8,
    /// +1 if the filled area starts at the chain, −1 if it ends, or 0.
    sign: i8,
    /// Whether the chain crosses its right neighbour at `until`, or must only be looked at again.
    crosses: bool,
    /// Whether `until` is out of date.
    stale: bool,
    left: f32,
    right: f32,
    top: f32,
    until: f64,
    /// Where the chain took its sign, and the first vertex after that.
    since: (Vertex, u32),
}

/// A stretch of the boundary: `from`, the vertices in `between`, and `to`; backwards if `sign` is negative.
#[derive(Clone, Debug)]
struct Stretch {
    from: Vertex,
    between: core::ops::Range<u32>,
    to: Vertex,
    sign: i8,
}

/// Removes overlaps from outlines. Keep one to reuse its memory.
#[derive(Clone, Debug, Default)]
pub struct Untangler {
    vertices: Vec<Vertex>,
    chains: Vec<Chain>,
    /// Each chain's first y and first slope, as a sort key, and its index.
    starts: Vec<(u64, u32)>,
    active: Vec<Chain>,
    stretches: Vec<Stretch>,
    /// For the current event: where stretches begin (−) and end (+), weighted by sign.
    loose_ends: Vec<(f32, i8)>,
}

/// Bits that sort as the number does.
fn ordered(value: f32) -> u64 {
    let bits = (value + 0.0).to_bits();
    u64::from(if bits >> 31 == 1 { !bits } else { bits | 1 << 31 })
}

#[inline]
fn x_on([x0, y0]: Vertex, [x1, y1]: Vertex, y: f64) -> f64 {
    let [x0, y0, x1, y1] = [x0, y0, x1, y1].map(f64::from);
    x0 + (x1 - x0) * ((y - y0) / (y1 - y0))
}

impl Chain {
    /// Moves up to `y` and returns the x there.
    #[inline]
    fn seek(&mut self, vertices: &[Vertex], y: f64) -> f64 {
        while self.at + 1 < self.last && f64::from(vertices[self.at as usize + 1][1]) <= y {
            self.at += 1;
        }
        x_on(vertices[self.at as usize], vertices[self.at as usize + 1], y)
    }

    /// Sets `until` and `crosses` for the neighbour `next`.
    ///
    /// Order is judged only at vertices above `y`, where swapping two chains exactly negates their gap. So no pair
    /// swaps twice at one height, whatever the rounding.
    fn look_ahead(&mut self, next: &mut Self, vertices: &[Vertex], y: f64) {
        (self.until, self.crosses) = (f64::INFINITY, false);
        if self.right <= next.left {
            return;
        }
        let (mut low, mut low_gap) = (y, next.seek(vertices, y) - self.seek(vertices, y));
        let (mut i, mut j) = (self.at as usize, next.at as usize);
        for _ in 0..LOOKAHEAD {
            let (mine, theirs) = (vertices[i + 1], vertices[j + 1]);
            let high = f64::from(if mine[1] < theirs[1] { mine[1] } else { theirs[1] });
            let gap = x_on(vertices[j], theirs, high) - x_on(vertices[i], mine, high);
            if gap < -TIE {
                let share = if low_gap > 0.0 { low_gap / (low_gap - gap) } else { 0.0 };
                (self.until, self.crosses) = (low + (high - low) * share, true);
                return;
            }
            (i, j) = (i + usize::from(mine[1] <= theirs[1]), j + usize::from(theirs[1] <= mine[1]));
            if i == self.last as usize || j == next.last as usize {
                return;
            }
            (low, low_gap) = (high, gap);
        }
        self.until = low;
    }

    /// Gives the chain a new sign from `point` on, and keeps the stretch that this ends.
    fn resign(&mut self, sign: i8, point: Vertex, stretches: &mut Vec<Stretch>, loose_ends: &mut Vec<(f32, i8)>) {
        if self.sign != 0 {
            stretches.push(Stretch {
                from: self.since.0,
                between: self.since.1..self.at + 1,
                to: point,
                sign: self.sign,
            });
        }
        loose_ends.push((point[0], self.sign - sign));
        (self.sign, self.since) = (sign, (point, self.at + 1));
    }
}

impl Untangler {
    /// Finds the boundary of the area that `outline` fills under `rule`. It is closed, so it can be transformed.
    pub fn untangle(&mut self, outline: &Outline, rule: FillRule, out: &mut Outline) -> Overlaps {
        if outline.bounds().is_none() || is_convex(outline) {
            return Overlaps::None;
        }
        // The sweep needs about 90 bytes for each point, and supersampling none.
        if outline.coordinates()[0].len() > 1 << 22 {
            return Overlaps::TooMany;
        }
        let length = self.cut_into_chains(outline);
        // What supersampling would cost, in about the same units as the sweep's work.
        let allowance = 128 * self.vertices.len() + length.min(1e8) as usize * 2;
        let overlaps = self.sweep(rule, allowance);
        if overlaps == Overlaps::Removed {
            out.clear();
            for Stretch { from, between, to, sign } in &self.stretches {
                let between = &self.vertices[between.start as usize..between.end as usize];
                let [first, last] = if *sign > 0 { [from, to] } else { [to, from] };
                out.push(first[0], first[1]);
                for i in 0..between.len() {
                    let [x, y] = between[if *sign > 0 { i } else { between.len() - 1 - i }];
                    out.push(x, y);
                }
                out.push(last[0], last[1]);
                out.end_run();
            }
        }
        overlaps
    }

    /// Returns the outline's length, across plus up.
    fn cut_into_chains(&mut self, outline: &Outline) -> f32 {
        self.vertices.clear();
        self.chains.clear();
        self.starts.clear();
        let [xs, ys] = outline.coordinates();
        let mut length = self.add_runs(xs, ys);
        if let Some([[x0, y0], [x1, y1]]) = outline.open_line() {
            length += self.add_runs(&[x0, x1], &[y0, y1]);
        }
        self.starts.sort_unstable_by_key(|&(key, _)| key);
        length
    }

    fn add_runs(&mut self, xs: &[f32], ys: &[f32]) -> f32 {
        let (mut start, mut length) = (0, 0.0);
        while start + 1 < ys.len() {
            let rising = ys[start + 1] > ys[start];
            let lines = ys[start..].windows(2).take_while(|y| if rising { y[1] > y[0] } else { y[1] < y[0] }).count();
            if lines > 0 {
                let first = self.vertices.len();
                let points = xs[start..=start + lines].iter().zip(&ys[start..]).map(|(&x, &y)| [x, y]);
                if rising {
                    self.vertices.extend(points)
                } else {
                    self.vertices.extend(points.rev())
                }
                let added = &self.vertices[first..];
                let widen =
                    |(l, r): (f32, f32), &[x, _]: &Vertex| (if x < l { x } else { l }, if x > r { x } else { r });
                let (left, right) = added.iter().fold((f32::MAX, f32::MIN), widen);
                let slope = (added[1][0] - added[0][0]) / (added[1][1] - added[0][1]);
                length += right - left + added[lines][1] - added[0][1];
                self.starts.push((ordered(added[0][1]) << 32 | ordered(slope), self.chains.len() as u32));
                self.chains.push(Chain {
                    at: first as u32,
                    last: (first + lines) as u32,
                    direction: if rising { 1 } else { -1 },
                    sign: 0,
                    crosses: false,
                    stale: true,
                    left,
                    right,
                    top: added[lines][1],
                    until: f64::INFINITY,
                    since: (added[0], 0),
                });
            }
            start += lines.max(1);
        }
        length
    }

    fn sweep(&mut self, rule: FillRule, allowance: usize) -> Overlaps {
        self.active.clear();
        self.stretches.clear();
        self.loose_ends.clear();
        // A bit for each value that sign × direction has taken. A plain outline shows only +1, or only −1.
        let (mut seen, mut started, mut work) = (0, 0, 0);
        // The allowance is paid out over the first quarter of the chains, so that a hopeless outline is given up early.
        let instalment = allowance / (self.starts.len() / 4).max(1);
        let allowed = |started: usize| {
            FREE_WORK + allowance.min((allowance / 16).saturating_add(instalment.saturating_mul(started)))
        };
        let mut y = self.start_height(0);
        while y < f64::INFINITY {
            self.retire_and_swap(y);
            while self.start_height(started) <= y && work <= allowed(started) {
                self.insert(self.chains[self.starts[started].1 as usize], y);
                started += 1;
                work += self.active.len() / 2;
            }
            let mut next = self.start_height(started);
            for i in 0..self.active.len() {
                match &mut self.active[i..] {
                    [chain, right, ..] if chain.stale => chain.look_ahead(right, &self.vertices, y),
                    [chain] => chain.until = f64::INFINITY,
                    _ => {}
                }
                let chain = &mut self.active[i];
                chain.stale = false;
                let event = if chain.until < chain.top.into() { chain.until } else { chain.top.into() };
                next = if event < next { event } else { next };
            }
            work += self.active.len() + 8;
            if work > allowed(started) {
                return Overlaps::TooMany;
            }
            if next > y {
                seen |= self.settle(rule, y);
                y = next;
            }
        }
        if matches!(seen, 0b000 | 0b001 | 0b100) { Overlaps::None } else { Overlaps::Removed }
    }

    #[inline]
    fn start_height(&self, index: usize) -> f64 {
        let first = |&(_, chain): &(u64, u32)| self.vertices[self.chains[chain as usize].at as usize];
        self.starts.get(index).map_or(f64::INFINITY, |start| first(start)[1].into())
    }

    /// Removes the chains that end at `y` and swaps those that cross there.
    fn retire_and_swap(&mut self, y: f64) {
        let mut kept = 0;
        for i in 0..self.active.len() {
            if f64::from(self.active[i].top) <= y {
                let chain = &mut self.active[i];
                chain.at = chain.last - 1;
                chain.resign(0, self.vertices[chain.last as usize], &mut self.stretches, &mut self.loose_ends);
                if kept > 0 {
                    self.active[kept - 1].stale = true;
                }
                continue;
            }
            if kept < i {
                self.active[kept] = self.active[i];
            }
            kept += 1;
            if let [.., left, right] = &mut self.active[..kept]
                && left.until <= y
                && !left.stale
            {
                left.stale = true;
                if left.crosses {
                    right.stale = true;
                    core::mem::swap(left, right);
                    self.active[kept.saturating_sub(3)].stale = true;
                }
            }
        }
        self.active.truncate(kept);
    }

    fn insert(&mut self, chain: Chain, y: f64) {
        let x = self.vertices[chain.at as usize][0];
        let (mut low, mut high) = (0, self.active.len());
        while low < high {
            let middle = (low + high) / 2;
            let other = &mut self.active[middle];
            let before = other.right <= x || (other.left <= x && other.seek(&self.vertices, y) <= x.into());
            (low, high) = if before { (middle + 1, high) } else { (low, middle) };
        }
        self.active.insert(low, chain);
        self.active[low.saturating_sub(1)].stale = true;
    }

    /// Gives each chain its sign above `y`, and closes the gaps that this leaves with horizontal lines.
    fn settle(&mut self, rule: FillRule, y: f64) -> u8 {
        let significant = if rule == FillRule::EvenOdd { 1 } else { -1 };
        let (mut winding, mut inside, mut seen) = (0, 0, 0);
        for chain in &mut self.active {
            winding += i32::from(chain.direction);
            let sign = i8::from(winding & significant != 0) - inside;
            inside += sign;
            seen |= 1 << (sign * chain.direction + 1);
            if sign != chain.sign {
                let point = [chain.seek(&self.vertices, y) as f32, y as f32];
                chain.resign(sign, point, &mut self.stretches, &mut self.loose_ends);
            }
        }
        if !matches!(self.loose_ends[..], [(a, _), (b, _)] if a == b) {
            self.loose_ends.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let mut flow = 0i32;
            for pair in self.loose_ends.windows(2) {
                flow += i32::from(pair[0].1);
                let (from, to) = ([pair[0].0, y as f32], [pair[1].0, y as f32]);
                let count = if from == to { 0 } else { flow.unsigned_abs() as usize };
                self.stretches.extend((0..count).map(|_| Stretch {
                    from,
                    between: 0..0,
                    to,
                    sign: flow.signum() as i8,
                }));
            }
        }
        self.loose_ends.clear();
        seen
    }
}
