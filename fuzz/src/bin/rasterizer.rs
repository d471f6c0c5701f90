//! Any outline gives spans that lie on the surface and name each pixel at most once.
#![no_main]

use vg_fuzz::Input;
use vg_geom::{Outline, Rect, View, flatten};
use vg_raster::{Coverage, FillRule, Job, Rasterizer, Tiles};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut input = Input(bytes);
    let (width, height) = (u32::from(input.byte()) + 1, u32::from(input.byte()) + 1);
    let rule = input.pick(&[FillRule::NonZero, FillRule::EvenOdd]);
    let coverage = input.pick(&[Coverage::PixelCenter, Coverage::SignedArea, Coverage::TrueArea]);
    let job = Job::new(width, height, rule, coverage).with_transform(input.transform());
    let mut outline = Outline::new();
    if input.flag() {
        flatten(&input.path(), &View::new(0.1).with_clip(Rect::new(-50.0, -50.0, 300.0, 300.0)), &mut outline);
    } else {
        use vg_geom::LineSink;
        outline.move_to(input.point());
        while !input.is_empty() {
            outline.line_to(input.point());
        }
        outline.close();
    }

    let mut tiles = Tiles::new();
    Rasterizer::new().rasterize(&outline, &job, &mut tiles);
    // Spans come in whole tiles of four pixels a side.
    let (width, height) = (width.next_multiple_of(4), height.next_multiple_of(4));
    let mut seen = vec![false; (width * height) as usize];
    tiles.spans(|span| {
        assert!(span.x + span.length <= width && span.y < height, "{span:?}");
        assert!(coverage != Coverage::PixelCenter || span.coverage == 255, "{span:?}");
        for pixel in &mut seen[(span.y * width + span.x) as usize..][..span.length as usize] {
            assert!(!std::mem::replace(pixel, true), "{span:?}");
        }
    });
});
