use crate::ages::Ages;
use crate::buffer::Pool;
use crate::error::{Error, Result, check_sides};
use crate::frame::Frame;
use crate::pixel::Alpha;
use std::sync::Arc;
use vg_image::Encoding;
use vg_image::geom::PixelRect;

/// The frames of one layer, when each differs little from the last.
///
/// Say what has changed, and only that is copied into the next frame, composed, and sent to the screen.
///
/// ```
/// use vg_display::{Alpha, Display, Error, Series};
/// use vg_image::{Color, Encoding, geom::pixel_rect};
///
/// let display = Display::open("headless:640x480".parse()?)?;
/// let mut series = Series::new();
/// let mut copied = 0;
/// for _ in 0..2 {
///     series.note_change(pixel_rect(0, 0, 32, 32));
///     let frame = display.next_frame(&mut series, (640, 480), Alpha::Opaque, Encoding::SRGB, |part, mut pixels| {
///         pixels.fill(Color::WHITE);
///         copied += part.area();
///         Ok::<(), Error>(())
///     })?;
///     drop(frame);
/// }
/// assert_eq!(copied, 640 * 480 + 32 * 32);
/// # Ok::<(), Error>(())
/// ```
#[derive(Default)]
pub struct Series(Option<(Look, Ages)>);

/// What all frames of a series share. Changing it begins a new one.
type Look = ((u32, u32), Alpha, Encoding);

impl Series {
    /// A series with no frames yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Notes that `area` of the next frame differs from the last. It is an image's, with y up.
    pub fn note_change(&mut self, area: PixelRect) {
        if let Some((_, ages)) = &mut self.0 {
            ages.note_change(area);
        }
    }

    /// The next frame. `fill` gets each part that its memory lacks.
    pub(crate) fn next_in<E: From<Error>>(
        &mut self,
        pool: &Arc<Pool>,
        look @ (size, alpha, _): Look,
        mut fill: impl FnMut(&mut Frame, PixelRect) -> std::result::Result<(), E>,
    ) -> std::result::Result<Frame, E> {
        let ages = self.ages_for(look)?;
        let (mut frame, held) = Frame::following(pool, size, alpha, Some(ages.stamp))?;
        ages.changed_since(held).try_for_each(|part| fill(&mut frame, part))?;
        frame.set_ages(ages.advance()?)?;
        Ok(frame)
    }

    fn ages_for(&mut self, look @ (size, ..): Look) -> Result<&mut Ages> {
        check_sides(size.0, size.1)?;
        let kept = self.0.take().filter(|(own, _)| *own == look);
        let ages = kept.map_or_else(|| Ages::new(size), |(_, ages)| Ok(ages))?;
        Ok(&mut self.0.insert((look, ages)).1)
    }
}

impl std::fmt::Debug for Series {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Series({:?})", self.0.as_ref().map(|(_, ages)| ages.stamp))
    }
}
