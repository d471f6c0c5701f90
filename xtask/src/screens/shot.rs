//! Screenshots, and what `vg-capi/tests/c/pi/screens/show.c` must look like in them.

use super::child::patiently;
use crate::process::Result;

pub const SIZE: (usize, usize) = (640, 480);

/// Red, green and blue, in rows from the top.
pub struct Shot(Vec<[u8; 3]>);

/// Places, and the colours that they must have.
pub type Expected = &'static [((usize, usize), [u8; 3])];

/// One OpenVG surface over the whole screen: green, with a red square in OpenVG's first corner.
pub const ONE_LAYER: Expected = &[
    ((0, 0), [0, 255, 0]),
    ((639, 479), [0, 255, 0]),
    ((0, 479), [255, 0, 0]),
    ((99, 380), [255, 0, 0]),
    ((100, 380), [0, 255, 0]),
    // Where the square was one, two and three frames before.
    ((140, 350), [0, 255, 0]),
    ((185, 315), [0, 255, 0]),
    ((230, 280), [0, 255, 0]),
];

/// A blue background; a resource whose left half is red and whose right is white, turned and enlarged at (100, 100);
/// and a transparent surface over both, with black of alpha 102 from x = 0 to 150. That leaves 153 of 255.
pub const LAYERS: Expected = &[
    ((639, 479), [0, 0, 255]),
    ((200, 110), [255, 0, 0]),
    ((200, 290), [255, 255, 255]),
    ((300, 110), [0, 0, 255]),
    ((10, 10), [0, 0, 153]),
    ((149, 110), [153, 0, 0]),
    ((150, 110), [255, 0, 0]),
    ((120, 290), [153, 153, 153]),
];

impl Shot {
    /// From the last bytes of a file, which are pixels of `N` bytes.
    fn from_tail<const N: usize>(bytes: &[u8], color: fn([u8; N]) -> [u8; 3]) -> Result<Self> {
        let start = bytes.len().checked_sub(N * SIZE.0 * SIZE.1).ok_or("the screenshot is too small")?;
        Ok(Self(bytes[start..].as_chunks().0.iter().copied().map(color).collect()))
    }

    pub fn from_ppm(bytes: &[u8]) -> Result<Self> {
        if !bytes.starts_with(format!("P6\n{} {}\n", SIZE.0, SIZE.1).as_bytes()) {
            return Err("the screen has another size".into());
        }
        Self::from_tail(bytes, |color| color)
    }

    /// From an X window dump of depth 24.
    pub fn from_xwd(bytes: &[u8]) -> Result<Self> {
        Self::from_tail(bytes, |[blue, green, red, _]| [red, green, blue])
    }

    pub fn from_png(bytes: &[u8]) -> Result<Self> {
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info()?;
        let mut pixels = vec![0; reader.output_buffer_size().ok_or("the screenshot is too large")?];
        match reader.next_frame(&mut pixels)?.color_type {
            png::ColorType::Rgb => Self::from_tail(&pixels, |color| color),
            _ => Self::from_tail(&pixels, |[red, green, blue, _]| [red, green, blue]),
        }
    }

    fn check(&self, expected: Expected) -> Result {
        for &((x, y), color) in expected {
            let found = self.0[y * SIZE.0 + x];
            if found != color {
                return Err(format!("the pixel at {x}, {y} is {found:?} and should be {color:?}").into());
            }
        }
        Ok(())
    }
}

/// Takes screenshots until one is as expected, since every screen shows a frame a little after it gets it.
pub fn wait_for(expected: Expected, mut take: impl FnMut() -> Result<Shot>) -> Result {
    patiently(|| take()?.check(expected))
}
