//! Finds the parts of a frame that are the same as in the last one, and so need not be drawn.
//!
//! A list *determines* a [zone](crate::zones) if its pixels and its mask afterwards do not depend on what they were
//! before, usually because the list begins with a clear. If the last list determined a zone, nothing has changed it
//! since, and the new list has the same commands for it in the same order, then running those would change nothing:
//!
//! ```text
//!    last   clear   dial   needle at 3   text
//!    new    clear   dial   needle at 4   text        All four run again, but only in the zones of the two needles.
//! ```
//!
//! A hash only suggests which commands to compare; they are the [same](same) only if all their content is.

mod align;
mod same;

use crate::command::{Action, CommandList, Draw};
use crate::painting::Shader;
use crate::zones::Zones;
use crate::{Color, ImageRef, MaskOp, PixelFormat, PixelRect, Texture};
use align::Aligner;
use vg_geom::memory::Fallible;

/// After this many frames in a row that had little in common, the history rests, and costs nothing.
const MOST_MISSES: u32 = 3;

/// The lists for which it then rests.
const REST: u32 = 14;

/// The comparisons that it makes after a rest. A single one could fall on the rare change of a still picture each time.
const TRIES_AFTER_A_REST: u32 = 2;

/// A list is not compared with one that is more than this many times as long, which would cost more than to draw it.
const MOST_LENGTH_RATIO: usize = 16;

pub(crate) struct History {
    surface: PixelRect,
    last: CommandList,
    /// The zones that `last` determined, and that still hold what it left.
    intact: Option<Zones>,
    aligner: Aligner,
    misses: u32,
    /// The lists that are still to be let pass.
    rest: u32,
}

/// What is to be done with a list. The default is to draw all of it, and to learn nothing from it.
#[derive(Default)]
pub(crate) struct Verdict {
    /// Set if the list need run only in these zones.
    pub(crate) redraw: Option<Zones>,
    determined: Option<Zones>,
}

impl History {
    pub(crate) fn new(surface: PixelRect) -> Self {
        Self { surface, last: CommandList::default(), intact: None, aligner: Aligner::default(), misses: 0, rest: 0 }
    }

    /// Looks at a list that is about to run, and that leaves no layer open and finds none so.
    ///
    /// Without memory for the work, all is drawn.
    pub(crate) fn judge(&mut self, list: &CommandList) -> Verdict {
        if self.rest > 0 {
            self.rest -= 1;
            return Verdict::default();
        }
        let Ok(determined) = determined_by(list, self.surface) else { return Verdict::default() };
        let redraw = self.compare(list, &determined).ok().flatten();
        if self.rest > 0 {
            self.forget();
            return Verdict { redraw, determined: None };
        }
        Verdict { redraw, determined: Some(determined) }
    }

    /// The zones in which `list` must run, unless that is all of them.
    fn compare(&mut self, list: &CommandList, determined: &Zones) -> Fallible<Option<Zones>> {
        let Some(intact) = &self.intact else { return Ok(None) };
        let mut kept = Zones::none(self.surface)?;
        kept.add_where(self.surface, intact, true);
        kept.keep_where(determined, true);
        let comparable = kept.count();
        if comparable == 0 || self.last.commands.len() > list.commands.len() * MOST_LENGTH_RATIO {
            return Ok(None);
        }
        self.aligner.differences(&self.last, list, |command| kept.remove(command.reach()))?;

        let is_miss = kept.count() * 8 < comparable;
        self.misses = if is_miss { self.misses + 1 } else { 0 };
        if self.misses == MOST_MISSES {
            self.rest = REST;
            self.misses -= TRIES_AFTER_A_REST;
        }
        if kept.count() == 0 {
            return Ok(None);
        }
        let mut redraw = Zones::none(self.surface)?;
        redraw.add_where(self.surface, &kept, false);
        Ok(Some(redraw))
    }

    /// Notes what `list` is about to change. If running it fails, or panics, there is no more to do.
    pub(crate) fn expect(&mut self, list: &CommandList) {
        let Some(intact) = &mut self.intact else { return };
        for command in &list.commands {
            intact.remove(command.reach());
            // Most frames begin with a clear, after which nothing is left.
            if command.bounds == self.surface {
                return self.intact = None;
            }
        }
    }

    /// Keeps a `list` that has run without an error, unless the last one still determines more, as when a program
    /// flushes in the middle of its frames. `list` is left with either one's commands.
    pub(crate) fn remember(&mut self, list: &mut CommandList, verdict: Verdict) {
        let count = |zones: &Option<Zones>| zones.as_ref().map_or(0, Zones::count);
        if count(&verdict.determined) > count(&self.intact) {
            std::mem::swap(&mut self.last, list);
            self.intact = verdict.determined;
        } else if count(&self.intact) == 0 {
            self.forget();
        }
    }

    /// Notes that `area` is changed by something other than a list.
    pub(crate) fn disturb(&mut self, area: PixelRect) {
        if let Some(intact) = &mut self.intact {
            intact.remove(area);
        }
    }

    /// Drops every clone of `texture`. The draws that used it will be the same as no others.
    pub(crate) fn release(&mut self, texture: &Texture) {
        if !self.last.uses(texture) {
            return;
        }
        let blank = ImageRef::new(&[0], 1, 1, 1, PixelFormat::A8).and_then(Texture::new);
        let (Some(intact), Ok(blank)) = (&mut self.intact, blank) else { return self.forget() };
        let last = &mut self.last;
        for command in last.commands.iter().filter(|command| last.command_uses(command, texture)) {
            intact.remove(command.reach());
        }
        for image in last.images.iter_mut().filter(|image| image.texture.id() == texture.id()) {
            image.texture = blank.clone();
        }
        let paints = last.paints.iter_mut().chain(last.images.iter_mut().map(|image| &mut image.paint));
        for paint in paints.filter(|paint| paint.shader.uses(texture)) {
            paint.shader = Shader::Solid(Color::TRANSPARENT);
        }
    }

    fn forget(&mut self) {
        self.last.clear();
        self.intact = None;
    }
}

/// The zones that `list` determines.
fn determined_by(list: &CommandList, surface: PixelRect) -> Fallible<Zones> {
    let mut determined = Zones::none(surface)?;
    let mut mask_replaced = Zones::none(surface)?;
    let mut mask_changed = Zones::none(surface)?;
    // Where the list uses the mask as it found it.
    let mut mask_inherited = Zones::none(surface)?;
    for command in &list.commands {
        if let Action::Mask(op) = command.action {
            mask_changed.add(command.reach());
            if matches!(op, MaskOp::Clear | MaskOp::Fill | MaskOp::Set) {
                mask_replaced.add_covered(command.bounds);
            }
        }
        if let Action::Mask(_) | Action::Draw(Draw { masked: true, .. }) = command.action {
            mask_inherited.add_where(command.reach(), &mask_replaced, false);
        }
        if let Some(area) = list.replaced_by(command) {
            determined.add_covered(area);
        }
    }
    // A mask that is only read is the same when the list runs again.
    mask_inherited.keep_where(&mask_changed, true);
    determined.keep_where(&mask_inherited, false);
    Ok(determined)
}
