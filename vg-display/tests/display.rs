//! Composition against plain arithmetic, and a display's promises, on a headless screen.

#![cfg(unix)]

use proptest::prelude::*;
use std::sync::mpsc;
use vg_display::image::{Color, Encoding, Image, PixelFormat};
use vg_display::*;

const WIDTH: u32 = 13;
const HEIGHT: u32 = 9;

fn display() -> Display {
    Display::open(ScreenKind::Headless { width: WIDTH, height: HEIGHT }).unwrap()
}

/// Red, green and blue, in rows from the top.
fn snapshot(display: &Display, scene: &Scene) -> Vec<[u8; 3]> {
    let target = Bitmap::new(WIDTH, HEIGHT, BitmapFormat::Rgb).unwrap();
    display.snapshot(scene, Orientation::default(), &target).unwrap();
    target.read(|bytes| bytes.as_chunks().0.to_vec())
}

/// A layer of 6×5 straight RGBA pixels.
#[derive(Clone, Debug)]
struct Sample {
    pixels: Vec<[u8; 4]>,
    crop: Crop,
    orientation: Orientation,
    destination: Rect,
    opacity: u8,
}

fn sample() -> impl Strategy<Value = Sample> {
    let crop = (0..8, 0..8, 1..16, 1..12).prop_map(|quarters: (i32, i32, i32, i32)| {
        let [x, y, width, height] = <[i32; 4]>::from(quarters).map(|quarters| f64::from(quarters) / 4.0);
        Crop { x, y, width, height }
    });
    let rotation =
        prop::sample::select(&[Rotation::None, Rotation::Quarter, Rotation::Half, Rotation::ThreeQuarters][..]);
    let orientation = (any::<[bool; 2]>(), rotation).prop_map(|([flip_horizontal, flip_vertical], rotation)| {
        Orientation { flip_horizontal, flip_vertical, rotation }
    });
    let destination =
        (-4..12, -4..8, 1..18u32, 1..14u32).prop_map(|(x, y, width, height)| Rect::new(x, y, width, height));
    let opacity = prop_oneof![Just(255), any::<u8>()];
    (prop::collection::vec(any::<[u8; 4]>(), 30), crop, orientation, destination, opacity).prop_map(
        |(pixels, crop, orientation, destination, opacity)| Sample { pixels, crop, orientation, destination, opacity },
    )
}

impl Sample {
    fn layer(&self) -> Layer {
        let bitmap = Bitmap::new(6, 5, BitmapFormat::Rgba).unwrap();
        bitmap.write(|bytes| bytes.copy_from_slice(self.pixels.as_flattened()));
        let mut layer = Layer::new(Content::bitmap(bitmap, Alpha::Straight), self.destination);
        layer.crop = self.crop;
        layer.orientation = self.orientation;
        layer.opacity = self.opacity;
        layer
    }

    /// Where a point of the screen lies in the image.
    fn source(&self, x: f64, y: f64) -> [f64; 2] {
        let mut u = (x - f64::from(self.destination.x)) / f64::from(self.destination.width);
        let mut v = (y - f64::from(self.destination.y)) / f64::from(self.destination.height);
        for _ in 0..self.orientation.rotation as usize {
            // Before a clockwise turn, the top right corner was the top left one.
            (u, v) = (v, 1.0 - u);
        }
        let u = if self.orientation.flip_horizontal { 1.0 - u } else { u };
        let v = if self.orientation.flip_vertical { 1.0 - v } else { v };
        [self.crop.x + u * self.crop.width, self.crop.y + v * self.crop.height]
    }

    /// The premultiplied mean of the image's pixels that the crop touches, under a screen pixel's box.
    fn color(&self, x: i32, y: i32) -> [f64; 4] {
        let Rect { x: left, y: top, width, height } = self.destination;
        if !(left..left + width as i32).contains(&x) || !(top..top + height as i32).contains(&y) {
            return [0.0; 4];
        }
        let corners = [self.source(x.into(), y.into()), self.source((x + 1).into(), (y + 1).into())];
        let weight = |axis: usize, pixel: usize| {
            let (start, length) = [(self.crop.x, self.crop.width), (self.crop.y, self.crop.height)][axis];
            let centre = (corners[0][axis] + corners[1][axis]) / 2.0;
            let reach = (corners[0][axis] - corners[1][axis]).abs().max(1.0) / 2.0;
            let pixel = pixel as f64;
            let is_cropped = pixel + 1.0 <= start || pixel >= start + length;
            if is_cropped { 0.0 } else { ((centre + reach).min(pixel + 1.0) - (centre - reach).max(pixel)).max(0.0) }
        };
        let mut sum = [0.0; 4];
        let mut total = 0.0;
        for (index, pixel) in self.pixels.iter().enumerate() {
            let weight = weight(0, index % 6) * weight(1, index / 6);
            let [red, green, blue, alpha] = pixel.map(f64::from);
            for (sum, channel) in sum.iter_mut().zip([red, green, blue, 255.0]) {
                *sum += weight * channel * alpha / 255.0;
            }
            total += weight;
        }
        sum.map(|sum| sum / total * f64::from(self.opacity) / 255.0)
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn layers_compose_as_arithmetic_has_it(samples in prop::collection::vec(sample(), 1..4), background: [u8; 3]) {
        let mut scene = Scene::default();
        scene.background = Some(background);
        scene.layers = samples.iter().map(Sample::layer).collect();
        for (index, found) in (0..).zip(snapshot(&display(), &scene)) {
            let mut expected = background.map(f64::from);
            for sample in &samples {
                let color = sample.color(index % WIDTH as i32, index / WIDTH as i32);
                expected = [0, 1, 2].map(|c| color[c] + expected[c] * (1.0 - color[3] / 255.0));
            }
            // Each layer is rounded five times, and its weights to 256ths along two axes.
            let allowed = 3.5 * samples.len() as f64;
            let is_near = (0..3).all(|c| (f64::from(found[c]) - expected[c]).abs() <= allowed);
            prop_assert!(is_near, "{index}: {found:?} {expected:?}");
        }
    }
}

#[test]
fn a_frame_shows_its_source_by_its_alpha_mode() {
    let display = display();
    let cases = [
        (Alpha::Straight, PixelFormat::RGBA, [102, 0, 153]),
        (Alpha::Straight, PixelFormat::RGBA_PRE, [102, 0, 153]),
        (Alpha::Opaque, PixelFormat::RGBA, [255, 0, 0]),
        (Alpha::Opaque, PixelFormat::RGBA_PRE, [102, 0, 0]),
        (Alpha::Above(101), PixelFormat::RGBA, [255, 0, 0]),
        (Alpha::Above(102), PixelFormat::RGBA, [0, 0, 255]),
    ];
    for (alpha, format, expected) in cases {
        let mut source = Image::new(WIDTH, HEIGHT, format).unwrap();
        source.view_mut().fill(Color::rgba8(255, 0, 0, 102));
        let mut frame = display.frame(WIDTH, HEIGHT, alpha).unwrap();
        frame.pixels_for(format.encoding()).copy_from(source.view());
        let mut scene = Scene::default();
        scene.background = Some([0, 0, 255]);
        scene.layers.push(Layer::new(frame, Rect::new(0, 0, WIDTH, HEIGHT)));
        assert_eq!(snapshot(&display, &scene), [expected; (WIDTH * HEIGHT) as usize], "{alpha:?} {format:?}");
    }
}

#[test]
fn a_crop_that_is_no_number_shows_nothing() {
    let display = display();
    let mut frame = display.frame(1, 1, Alpha::Opaque).unwrap();
    frame.pixels_for(Encoding::SRGB).fill(Color::WHITE);
    let mut scene = Scene::default();
    scene.layers.push(Layer::new(frame, Rect::new(0, 0, u32::MAX, u32::MAX)));
    assert_eq!(snapshot(&display, &scene)[0], [255; 3]);
    scene.layers[0].crop.x = f64::NAN;
    assert_eq!(snapshot(&display, &scene)[0], [0; 3]);
}

#[test]
fn scenes_that_were_replaced_count_as_shown() {
    let display = display();
    let (sender, shown) = mpsc::channel();
    for index in 0..50 {
        let ticket = display.show(Scene::default()).unwrap();
        let sender = sender.clone();
        display.when_shown(ticket, move || sender.send(index).unwrap()).unwrap();
    }
    assert!(shown.iter().take(50).eq(0..50));
    assert_eq!(display.wait_for_blank(), Ok(()));
}

#[test]
fn what_cannot_be_is_refused() {
    assert_eq!("headless:64x48".parse(), Ok(ScreenKind::Headless { width: 64, height: 48 }));
    for name in ["headless", "headless:64", "headless:-1x2", "drm", ""] {
        assert_eq!(name.parse::<ScreenKind>(), Err(Error::Name(name.into())));
    }
    assert_eq!("headless:0x48".parse::<ScreenKind>(), Err(Error::Side));
    assert_eq!(display().frame(1, 1 << 20, Alpha::Opaque).err(), Some(Error::Side));
    let indexed = Bitmap::new(1, 1, BitmapFormat::Indexed8).unwrap();
    assert_eq!(display().snapshot(&Scene::default(), Orientation::default(), &indexed), Err(Error::Format));
}
