//! How frames are timed.
//!
//! The contestants of a table take turns, so that a change in the machine's speed reaches them all. The median frame
//! counts, which leaves out both a turn's first frame, on cold caches, and any that the system interrupts.

use crate::engine::Player;
use crate::options::Mode;
use crate::process::Result;
use crate::scene::Scene;
use std::time::Instant;

const FRAMES_IN_A_TURN: u32 = 4;

#[derive(Clone, Copy)]
pub struct Schedule {
    pub mode: Mode,
    /// Turns for each contestant.
    pub rounds: u32,
}

impl Schedule {
    /// Each player's median frame of a scene, in milliseconds.
    pub fn race(self, scene: &Scene, players: &mut [Box<dyn Player + '_>]) -> Result<Vec<f64>> {
        self.take_turns(players.len(), |index, number| self.time(scene, &mut *players[index], number))
    }

    /// For each contestant, the median of what `measure` gives for its index and a frame's number.
    pub fn take_turns(
        self,
        contestants: usize,
        mut measure: impl FnMut(usize, u32) -> Result<f64>,
    ) -> Result<Vec<f64>> {
        let mut times = vec![Vec::new(); contestants];
        for round in 0..self.rounds {
            for (index, times) in times.iter_mut().enumerate() {
                for frame in 0..FRAMES_IN_A_TURN {
                    times.push(measure(index, round * FRAMES_IN_A_TURN + frame)?);
                }
            }
        }
        Ok(times.into_iter().map(median).collect())
    }

    /// Milliseconds for one frame.
    pub fn time(self, scene: &Scene, player: &mut dyn Player, number: u32) -> Result<f64> {
        let frame = scene.frame(self.mode, number);
        let start = Instant::now();
        player.play(&frame)?;
        Ok(milliseconds_since(start))
    }
}

pub fn milliseconds_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1e3
}

pub fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}
