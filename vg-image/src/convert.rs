//! Copies between images of any two formats.

use crate::{Encoding, ImageMut, ImageRef, Layout, Model};

/// Pixels converted at a time, on the stack.
const CHUNK: usize = 256;

/// The order in which the pixels of a 4×4 tile round up. Being fixed, it does not shimmer in an animation.
const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

impl ImageMut<'_> {
    /// Copies `source`, converting it, with the lower left corners together. What does not overlap is left out.
    pub fn copy_from(&mut self, source: ImageRef<'_>) {
        let (from, to) = (source.format().layout(), self.format().layout());
        let premultiplied = from.encoding.premultiplied;
        let direct = from.encoding.linear == to.encoding.linear
            && (from.bits == 32 || !premultiplied)
            && (to.model != Model::Luminance || from.model == to.model);
        self.map_rows(source, |words, _, _| {
            if premultiplied && from.widths[3] == 8 {
                words.iter_mut().for_each(|word| *word = clamp_to_alpha(*word, from.shifts[3]));
            }
            // Opaque pixels are the same whether premultiplied or not.
            let opaque = |word: &u32| word >> from.shifts[3] & from.max(3) == from.max(3);
            if from == to {
            } else if direct && (premultiplied == to.encoding.premultiplied || words.iter().all(opaque)) {
                rescale(words, from, to);
            } else {
                words.iter_mut().for_each(|word| *word = to.encode(from.decode(*word), from.encoding, 0.5));
            }
        });
    }

    /// As [`Self::copy_from`], but a loss of depth is hidden by an ordered dither.
    pub fn dither_from(&mut self, source: ImageRef<'_>) {
        let (from, to) = (source.format().layout(), self.format().layout());
        if (0..4).all(|c| to.widths[c] == 0 || to.widths[c] >= from.widths[c]) {
            return self.copy_from(source);
        }
        self.map_rows(source, |words, x, y| {
            for (word, x) in words.iter_mut().zip(x..) {
                let bias = (f32::from(BAYER[y as usize % 4][x as usize % 4]) + 0.5) / 16.0;
                *word = to.encode(from.decode(*word), from.encoding, bias);
            }
        });
    }

    /// Sets each pixel to the mean of the same pixel of `samples`, taken with premultiplied colour, in linear light
    /// or else in the samples' own space.
    #[doc(hidden)]
    pub fn average_from(&mut self, samples: &[ImageRef<'_>], linear: bool) {
        let space = Encoding { linear: linear || samples[0].format().encoding().linear, premultiplied: true };
        let mut resolved = vec![0; samples[0].width() as usize];
        let (format, mut rows) = (samples[0].format(), vec![resolved.clone(); samples.len()]);
        let (layout, mut bytes) = (format.layout(), vec![0; format.row_bytes(samples[0].width())]);
        for y in 0..self.height().min(samples[0].height()) {
            samples.iter().zip(&mut rows).for_each(|(sample, row)| sample.read_words(0, y, row));
            for (x, out) in resolved.iter_mut().enumerate() {
                *out = rows[0][x];
                if rows.iter().any(|row| row[x] != *out) {
                    let colors = rows.iter().map(|row| layout.encoding.convert(layout.decode(row[x]), space));
                    let sum = colors.fold([0.0; 4], |sum, color| std::array::from_fn(|c| sum[c] + color[c]));
                    *out = layout.encode(sum.map(|v: f32| v / rows.len() as f32), space, 0.5);
                }
            }
            let (stride, area) = (bytes.len() as isize, vg_geom::pixel_rect(0, y as i32, i32::MAX, 1));
            let mut row = ImageMut::new(&mut bytes, samples[0].width(), 1, stride, format).expect("the row fits");
            row.write_words(0, 0, &resolved);
            self.view_mut().crop(area).expect("the row is in the image").copy_from(row.view());
        }
    }

    fn map_rows(&mut self, source: ImageRef<'_>, mut convert: impl FnMut(&mut [u32], u32, u32)) {
        let (width, mut buffer) = (self.width().min(source.width()), [0; CHUNK]);
        for y in 0..self.height().min(source.height()) {
            for x in (0..width).step_by(CHUNK) {
                let words = &mut buffer[..CHUNK.min((width - x) as usize)];
                source.read_words(x, y, words);
                convert(words, x, y);
                self.write_words(x, y, words);
            }
        }
    }
}

#[inline]
fn clamp_to_alpha(word: u32, alpha_shift: u32) -> u32 {
    u32::from_ne_bytes(word.to_ne_bytes().map(|byte| byte.min((word >> alpha_shift) as u8)))
}

/// A factor f for which (v·f + 2¹⁵) >> 16 is v·`to`/`from` rounded to nearest, for maxima of up to 255.
pub(crate) fn depth_factor(from: u32, to: u32) -> u32 {
    ((to << 16) + from / 2).checked_div(from).unwrap_or(0)
}

/// Moves channels and changes their depth.
fn rescale(words: &mut [u32], from: &Layout, to: &Layout) {
    let missing = (0..4).filter(|&c| from.widths[c] == 0);
    let constant = missing.fold(to.padding(), |word, c| word | to.max(c) << to.shifts[c]);
    let factors: [u32; 4] = std::array::from_fn(|c| depth_factor(from.max(c), to.max(c)));
    for word in words {
        let channel =
            |c: usize| ((*word >> from.shifts[c] & from.max(c)) * factors[c] + (1 << 15)) >> 16 << to.shifts[c];
        *word = constant | channel(0) | channel(1) | channel(2) | channel(3);
    }
}
