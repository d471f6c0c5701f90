use std::time::{Duration, Instant};

/// Paces frames where no vertical blank does.
#[derive(Clone, Debug)]
pub struct Clock {
    last_tick: Instant,
}

impl Default for Clock {
    fn default() -> Self {
        Self { last_tick: Instant::now() }
    }
}

impl Clock {
    /// Sleeps until `period` after the last tick, unless that is past.
    pub fn tick(&mut self, period: Duration) {
        let now = Instant::now();
        // Counting from when the last tick was due keeps a sleep that was too long from slowing the rate.
        let due = (self.last_tick + period).max(now);
        std::thread::sleep(due - now);
        self.last_tick = due;
    }
}
