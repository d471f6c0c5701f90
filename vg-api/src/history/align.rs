//! Pairs the commands of two lists that are the same, in order.
//!
//! Any pairing that keeps the order is right, since what is left unpaired is drawn again. This one is greedy and takes
//! linear time: after the lists' common start and end, each new command takes the first old one that is the same and
//! lies after the last that was taken.

use super::same::Comparison;
use crate::PixelRect;
use crate::command::{Command, CommandList};
use rustc_hash::FxHashMap;
use std::ops::Range;
use vg_geom::memory::{self, Fallible, OutOfMemory};

/// The most old commands with its bounds that a new one is compared with.
const MOST_TRIES: usize = 4;

/// Stands for no command.
const END: u32 = u32::MAX;

/// Lists of the old commands that have the same bounds. Only the memory is kept from one frame to the next.
#[derive(Default)]
pub(super) struct Aligner {
    first: FxHashMap<PixelRect, u32>,
    /// By the index of a command.
    next: Vec<u32>,
}

impl Aligner {
    /// Calls `report` with each command, of either list, that has no partner in the other.
    pub(super) fn differences(
        &mut self,
        old: &CommandList,
        new: &CommandList,
        mut report: impl FnMut(&Command),
    ) -> Fallible {
        let mut comparison = Comparison::new(old, new);
        let pairs = old.commands.iter().zip(&new.commands);
        let start = pairs.take_while(|(old, new)| comparison.commands(old, new)).count();
        let pairs = old.commands[start..].iter().rev().zip(new.commands[start..].iter().rev());
        let end = pairs.take_while(|(old, new)| comparison.commands(old, new)).count();
        let olds = &old.commands[start..old.commands.len() - end];
        let news = &new.commands[start..new.commands.len() - end];
        self.index(olds)?;

        // The old commands before this one are taken or passed over.
        let mut done = 0;
        for (position, command) in news.iter().enumerate() {
            let is_next = olds.get(done).is_some_and(|old| comparison.commands(old, command));
            // A leap passes over old commands for good, so it is made only if the two after it agree as well.
            let is_partner = |&index: &usize| {
                let followers = olds.get(index + 1).zip(news.get(position + 1));
                comparison.commands(&olds[index], command)
                    && (index <= done + MOST_TRIES || followers.is_none_or(|(old, new)| old.bounds == new.bounds))
            };
            let partner =
                if is_next { Some(done) } else { self.candidates(command, done + 1..olds.len()).find(is_partner) };
            match partner {
                Some(index) => {
                    olds[done..index].iter().for_each(&mut report);
                    done = index + 1;
                }
                None => report(command),
            }
        }
        olds[done..].iter().for_each(report);
        Ok(())
    }

    fn index(&mut self, commands: &[Command]) -> Fallible {
        self.first.clear();
        self.first.try_reserve(commands.len()).map_err(|_| OutOfMemory::of::<PixelRect>(commands.len()))?;
        self.next.clear();
        memory::reserve(&mut self.next, commands.len())?;
        self.next.resize(commands.len(), END);
        for (index, command) in commands.iter().enumerate().rev() {
            self.next[index] = self.first.insert(command.bounds, index as u32).unwrap_or(END);
        }
        Ok(())
    }

    /// The first few of the old commands `among` which have the bounds of `command`. Earlier ones are unlisted.
    fn candidates(&mut self, command: &Command, among: Range<usize>) -> impl Iterator<Item = usize> {
        let mut none = END;
        let first = self.first.get_mut(&command.bounds).unwrap_or(&mut none);
        while (*first as usize) < among.start.min(among.end) {
            *first = self.next[*first as usize];
        }
        let listed =
            std::iter::successors(Some(*first as usize), |&index| self.next.get(index).map(|&next| next as usize));
        listed.take_while(move |index| among.contains(index)).take(MOST_TRIES)
    }
}
