//! The form in which coverage passes from the rasterizer to the blender, neither of which knows the other.

/// The coverage of a block, from 0 to 255.
pub type Alpha = [u8; 16];

/// One block that an edge passes through, and the blocks to its right that no edge does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tile {
    /// The block's coverage, row by row from the lowest.
    pub alpha: Alpha,
    /// The coverage of each of the four rows along the run.
    pub fill: [u8; 4],
    /// The block's column.
    pub x: u16,
    /// The block's row.
    pub y: u16,
    /// How many blocks follow.
    pub run: u16,
}

impl Tile {
    /// The coverage of each block of the run.
    #[inline(always)]
    pub fn run_alpha(&self) -> Alpha {
        let mut alpha = [0; 16];
        for row in 0..4 {
            alpha[row * 4..][..4].fill(self.fill[row]);
        }
        alpha
    }

    /// The block and the run, each as a first column, a column past the last and a coverage.
    #[inline]
    pub fn parts(&self) -> [(u16, u16, Alpha); 2] {
        [(self.x, self.x + 1, self.alpha), (self.x + 1, self.end(), self.run_alpha())]
    }

    /// The column past the run.
    #[inline]
    pub fn end(&self) -> u16 {
        self.x + 1 + self.run
    }
}
