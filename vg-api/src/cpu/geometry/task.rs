//! What a geometry worker is given.

use crate::command::{Command, Geometry};
use crate::cpu::{
    cache::OutlineCache,
    redraw::{Redraw, Work},
    setup::Setup,
};
use crate::{Coverage, PixelRect};
use vg_geom::{Outline, kurbo::Affine};
use vg_raster::Part;

/// What all workers read while a list runs.
#[derive(Clone, Copy)]
pub(in crate::cpu) struct Shared<'a> {
    pub(in crate::cpu) work: Work<'a>,
    pub(in crate::cpu) cache: &'a OutlineCache,
    pub(in crate::cpu) setup: &'a Setup,
}

/// An outline that several threads share.
pub(in crate::cpu) struct OwnedOutline {
    pub(super) polygons: Outline,
    pub(super) to_surface: Affine,
    pub(super) coverage: Coverage,
}

/// One command, or one part of a large path.
pub(in crate::cpu) struct Task<'a> {
    pub(super) shared: Shared<'a>,
    pub(super) index: usize,
    pub(super) command: &'a Command,
    /// Set if the path's outline was made beforehand.
    pub(super) outline: Option<&'a OwnedOutline>,
    pub(super) part: Part,
}

impl<'a> Task<'a> {
    /// All of the command at `index` of the list.
    #[inline]
    pub(in crate::cpu) fn whole(index: usize, shared: Shared<'a>) -> Self {
        Self { shared, index, command: &shared.work.list.commands[index], outline: None, part: Part::WHOLE }
    }

    /// One part of it, whose outline is at hand.
    pub(in crate::cpu) fn part(index: usize, shared: Shared<'a>, outline: &'a OwnedOutline, part: Part) -> Self {
        Self { outline: Some(outline), part, ..Self::whole(index, shared) }
    }

    /// The zones that are drawn again, if the command reaches beyond them.
    #[inline]
    pub(super) fn partial_redraw(&self) -> Option<&'a Redraw<'a>> {
        self.shared.work.redraw.filter(|redraw| !redraw.zones.contains(self.command.reach()))
    }

    /// A rectangle around all the coverage that clipping will leave, if there will be any clipping.
    #[inline]
    pub(super) fn focus(&self) -> Option<PixelRect> {
        let surface = self.shared.setup.bounds;
        let limits = [
            self.command.scissor.as_ref().map(|region| region.bounds().intersection_unchecked(&surface)),
            self.partial_redraw().map(|redraw| redraw.zones.hull_near(self.command.reach())),
            self.command.exceeds_bounds.then_some(self.command.bounds),
        ];
        limits.into_iter().flatten().reduce(|a, b| a.intersection(&b).unwrap_or_default())
    }

    #[inline]
    pub(in crate::cpu) fn geometry(&self) -> &'a Geometry {
        &self.command.geometry
    }
}
