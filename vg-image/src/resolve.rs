//! Resolves a multisampled image.
//!
//! Away from edges all samples of a pixel are equal. So the first sample is copied, and a mean is worked out only where
//! another differs from it.

use crate::format::NEAREST;
use crate::{Encoding, ImageMut, ImageRef};
use std::array::from_fn;
use vg_geom::pixel_rect;

/// The pixels that are resolved at a time. As words, three such runs are on the stack.
const RUN: usize = 512;

/// The pixels that are passed over together if no sample differs.
const GROUP: usize = 16;

impl ImageMut<'_> {
    /// Resolves a multisampled image: sets each pixel to the mean of the same pixel of `samples`, taken in `linear`
    /// light or else in the samples' own space. The lower left corners are together, and what does not overlap is left
    /// out.
    ///
    /// # Panics
    ///
    /// If there are no samples, or if they differ in size or format.
    pub fn average_from(&mut self, samples: &[ImageRef<'_>], linear: bool) {
        let first = samples.first().expect("there is a sample");
        let format = first.format();
        assert!(samples.iter().all(|s| s.bounds() == first.bounds() && s.format() == format), "the samples are alike");
        let space = Encoding { linear: linear || format.encoding().linear, premultiplied: true };

        let width = self.width().min(first.width());
        let mut words = [0; RUN];
        let mut differences = [0; RUN];
        let mut bytes = [0; size_of::<[u32; RUN]>()];
        let stride = bytes.len() as isize;
        for y in 0..self.height().min(first.height()) {
            for x in (0..width).step_by(RUN) {
                let length = RUN.min((width - x) as usize);
                let means = &mut words[..length];
                let differences = &mut differences[..length];
                first.read_words(x, y, means);
                find_differences(means, &samples[1..], x, y, differences);
                for (group, differences) in differences.chunks(GROUP).enumerate() {
                    if differences.iter().fold(0, |all, bits| all | bits) == 0 {
                        continue;
                    }
                    for (index, _) in (group * GROUP..).zip(differences).filter(|(_, bits)| **bits != 0) {
                        means[index] = mean(samples, x + index as u32, y, space);
                    }
                }
                // The mean is rounded to the samples' format first, as a surface with one sample would hold it.
                let mut resolved = ImageMut::new(&mut bytes, length as u32, 1, stride, format).expect("the words fit");
                resolved.write_words(0, 0, means);
                let area = pixel_rect(x as i32, y as i32, length as i32, 1);
                self.view_mut().crop(area).expect("the area is in the image").copy_from(resolved.view());
            }
        }
    }
}

/// Finds the bits in which any of the `others` differs from the `first` sample's words, from (`x`, `y`) rightwards.
fn find_differences(first: &[u32], others: &[ImageRef<'_>], x: u32, y: u32, differences: &mut [u32]) {
    differences.fill(0);
    for other in others {
        let pairs = differences.iter_mut().zip(first);
        if other.format().bits_per_pixel() == 32 {
            // These need no copy.
            let words = other.bytes[other.frame.locate(x, y, first.len()).0].as_chunks().0;
            pairs.zip(words).for_each(|((bits, first), &word)| *bits |= first ^ u32::from_ne_bytes(word));
        } else {
            let words = &mut [0; RUN][..first.len()];
            other.read_words(x, y, words);
            pairs.zip(words).for_each(|((bits, first), word)| *bits |= first ^ *word);
        }
    }
}

/// The word for the mean of one pixel's samples, taken in `space`.
fn mean(samples: &[ImageRef<'_>], x: u32, y: u32, space: Encoding) -> u32 {
    let layout = samples[0].format().layout();
    // A pixel seldom has more than two colours, and decoding one takes longer than looking for it.
    let mut decoded: [Option<(u32, [f32; 4])>; 2] = [None; 2];
    let mut sum = [0.0; 4];
    for sample in samples {
        let word = sample.word(x, y).expect("the pixel is in the image");
        let known = decoded.iter().flatten().find(|(other, _)| *other == word);
        let color = known.map(|&(_, color)| color).unwrap_or_else(|| {
            let color = layout.decode_as(word, space);
            decoded = [Some((word, color)), decoded[0]];
            color
        });
        sum = from_fn(|c| sum[c] + color[c]);
    }
    layout.encode(sum.map(|value| value / samples.len() as f32), space, NEAREST)
}
