//! What a geometry worker is given.

use crate::Coverage;
use crate::command::{Command, CommandList, Geometry};
use crate::cpu::{cache::OutlineCache, setup::Setup};
use vg_geom::{Outline, kurbo::Affine};
use vg_raster::Part;

/// What all workers read while a list runs.
#[derive(Clone, Copy)]
pub(in crate::cpu) struct Shared<'a> {
    pub(in crate::cpu) list: &'a CommandList,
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
        Self { shared, index, command: &shared.list.commands[index], outline: None, part: Part::WHOLE }
    }

    /// One part of it, whose outline is at hand.
    pub(in crate::cpu) fn part(index: usize, shared: Shared<'a>, outline: &'a OwnedOutline, part: Part) -> Self {
        Self { outline: Some(outline), part, ..Self::whole(index, shared) }
    }

    #[inline]
    pub(in crate::cpu) fn geometry(&self) -> &'a Geometry {
        &self.command.geometry
    }
}
