//! The part of the surface in which a list runs, when the rest is as the list would leave it.

use super::setup::Setup;
use super::slice::{bands, block_columns};
use crate::PixelRect;
use crate::command::{Command, CommandList};
use crate::zones::{BAND_ROWS, Zones};
use vg_block::band::BAND_BLOCKS;
use vg_geom::memory::{self, Fallible};
use vg_raster::Tile;

/// A list, and where it runs.
#[derive(Clone, Copy)]
pub(super) struct Work<'a> {
    pub(super) list: &'a CommandList,
    /// `None` if that is everywhere.
    pub(super) redraw: Option<&'a Redraw<'a>>,
}

impl Work<'_> {
    /// Whether `command` has anything to do.
    #[inline]
    pub(super) fn needs(&self, command: &Command) -> bool {
        self.redraw.is_none_or(|redraw| redraw.zones.touches(command.reach()))
    }

    /// The parts of `area`, which lies in one band, in which the list runs.
    #[inline]
    pub(super) fn parts_of(&self, area: PixelRect) -> impl Iterator<Item = PixelRect> {
        let whole = area.to_non_empty().filter(|_| self.redraw.is_none());
        let stretches =
            self.redraw.into_iter().flat_map(move |redraw| redraw.zones.stretches(area.min.y as usize / BAND_ROWS));
        whole.into_iter().chain(stretches.filter_map(move |stretch| stretch.intersection(&area)))
    }
}

pub(super) struct Redraw<'a> {
    pub(super) zones: &'a Zones,
    /// The same as full coverage, by which that of commands is cut.
    pub(super) tiles: Vec<Tile>,
}

impl<'a> Redraw<'a> {
    pub(super) fn new(zones: &'a Zones, setup: &Setup) -> Fallible<Self> {
        let mut tiles = Vec::new();
        for band in bands(&setup.bounds).map(usize::from) {
            for row in band * BAND_BLOCKS..(band + 1) * BAND_BLOCKS {
                for columns in zones.stretches(band).map(|stretch| block_columns(&stretch)) {
                    let run = columns.len() as u16 - 1;
                    let tile = Tile { alpha: [255; 16], fill: [255; 4], x: columns.start as u16, y: row as u16, run };
                    memory::push(&mut tiles, tile)?;
                }
            }
        }
        Ok(Self { zones, tiles })
    }
}
