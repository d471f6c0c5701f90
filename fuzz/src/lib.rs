//! Turns a fuzzer's bytes into numbers and paths that are mostly ordinary and sometimes awkward.

use vg_geom::{Arc, Path, Point, Transform, Vec2};

/// Reads as zeros once it has run out.
pub struct Input<'a>(pub &'a [u8]);

impl Input<'_> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn flag(&mut self) -> bool {
        self.byte() & 1 == 1
    }

    pub fn word(&mut self) -> u32 {
        u32::from_le_bytes([(); 4].map(|()| self.byte()))
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[usize::from(self.byte()) % choices.len()]
    }

    /// Near a small surface, or at the ends of the type.
    pub fn int(&mut self) -> i32 {
        match self.byte() {
            near @ 0..240 => i32::from(near % 80) - 8,
            _ => self.pick(&[i32::MIN, i32::MIN + 1, -16_385, 16_385, 1 << 30, i32::MAX - 1, i32::MAX]),
        }
    }

    pub fn float(&mut self) -> f32 {
        match self.byte() {
            whole @ 0..160 => f32::from(whole) / 2.0 - 8.0,
            160..200 => f32::from(self.byte()) / 128.0,
            200..232 => f32::from(self.byte()) / 4.0 + f32::from(self.byte()) / 1021.0,
            232..248 => f32::from(self.byte() as i8) * 10f32.powi(i32::from(self.byte() as i8) / 4),
            248..252 => f32::from_bits(self.word()),
            _ => self.pick(&[f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, f32::MIN, f32::MIN_POSITIVE, -0.0]),
        }
    }

    pub fn number(&mut self) -> f64 {
        self.float().into()
    }

    pub fn point(&mut self) -> Point {
        Point::new(self.number(), self.number())
    }

    pub fn transform(&mut self) -> Transform {
        if self.flag() { Transform::from_array([(); 6].map(|()| self.number())) } else { Transform::identity() }
    }

    /// A path from all that is left.
    pub fn path(&mut self) -> Path {
        let mut path = Path::new();
        while !self.is_empty() {
            match self.byte() % 8 {
                0 => path.move_to(self.point()),
                1 => path.close(),
                2 => path.quad_to(self.point(), self.point()),
                3 => path.cubic_to(self.point(), self.point(), self.point()),
                4 => {
                    let (radii, rotation) = (Vec2::new(self.number(), self.number()), self.number());
                    path.arc_to(
                        Arc { radii, rotation, large: self.flag(), counter_clockwise: self.flag() },
                        self.point(),
                    )
                }
                _ => path.line_to(self.point()),
            };
        }
        path
    }
}
