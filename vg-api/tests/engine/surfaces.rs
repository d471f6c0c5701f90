//! Borrowed memory, narrow formats and multisampling.

use crate::{QUALITIES, line, pixels};
use vg_api::*;

fn draw_borrowed(format: PixelFormat, stride: isize) -> Vec<u8> {
    let mut memory = vec![0xee; stride.unsigned_abs() * 3];
    let mut context =
        Context::borrowing(ImageMut::new(&mut memory, 5, 3, stride, format).unwrap(), &Options::default()).unwrap();
    context.fill(&Rect::new(1.0, 0.0, 9.0, 1.0).into(), FillRule::NonZero, &Color::rgb8(255, 0, 66).into()).unwrap();
    drop(context);
    memory
}

#[test]
fn borrowed_memory_changes_only_where_it_is_drawn_on() {
    let (long, short) = (&[66, 0, 255, 255][..], (31u16 << 11 | 8).to_ne_bytes());
    for (format, pixel) in [(PixelFormat::BGRA, long), (PixelFormat::BGRA_PRE, long), (PixelFormat::Srgb565, &short)] {
        for (stride, bottom) in [(23, 0), (-23, 46)] {
            let mut expected = vec![0xee; 69];
            expected[bottom + pixel.len()..][..4 * pixel.len()].copy_from_slice(&pixel.repeat(4));
            assert_eq!(draw_borrowed(format, stride), expected, "{format:?}, stride {stride}");
        }
    }
}

#[test]
fn options_that_cannot_be_honoured_are_refused() {
    let mut memory = [0; 16];
    for options in [Options::default().with_samples(4), Options::default().with_executor(ExecutorKind::Gpu)] {
        let image = ImageMut::new(&mut memory, 2, 2, 8, PixelFormat::RGBA).unwrap();
        assert!(matches!(Context::borrowing(image, &options), Err(Error::Unsupported(_))));
    }
    assert!(matches!(
        Context::new(2, 2, PixelFormat::RGBA, &Options::default().with_samples(3)),
        Err(Error::Unsupported(_))
    ));
}

#[test]
fn shapes_that_abut_show_no_seam_when_multisampled() {
    for samples in [4, 8, 16] {
        let mut context = Context::new(16, 16, PixelFormat::RGBA, &Options::default().with_samples(samples)).unwrap();
        for corner in [(40.0, -20.0), (-20.0, 40.0)] {
            context
                .fill(&line(&[(-20.0, -17.3), corner, (40.0, 35.1)]), FillRule::NonZero, &Color::WHITE.into())
                .unwrap();
        }
        assert_eq!(pixels(&mut context), [255; 1024]);
    }
}

/// Mixed as sRGB values, 0.6 of white would be a luminance of 0.32, and black.
#[test]
fn a_one_bit_pixel_follows_most_of_its_area_at_every_quality() {
    for quality in QUALITIES {
        let mut context = Context::new(8, 1, PixelFormat::Bw1, &Options::default()).unwrap();
        context.state.quality = quality;
        context.fill(&Rect::new(0.6, 0.0, 3.6, 1.0).into(), FillRule::NonZero, &Color::WHITE.into()).unwrap();
        assert_eq!(pixels(&mut context)[0], 0b1110, "{quality:?}");
    }
}

#[test]
fn a_layer_may_stay_open_while_the_list_is_run() {
    let mut context = crate::context(4, 4);
    let square = Shape::from(Rect::new(0.0, 0.0, 4.0, 4.0));
    context.push_layer(Layer::default().with_opacity(0.2)).unwrap();
    for _ in 0..40_000 {
        context.fill(&square, FillRule::NonZero, &Color::WHITE.into()).unwrap();
    }
    assert_eq!(pixels(&mut context), [0; 64]);
    context.pop_layer().unwrap();
    assert_eq!(pixels(&mut context), [51; 64]);
    assert_eq!(context.pop_layer(), Err(Error::NoLayer));
}
