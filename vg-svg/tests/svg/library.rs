//! What a program that keeps a document relies on.

use crate::support::{CORNER, svg};
use vg_api::{BlendMode, Color, Context, Error, Image, Options, PixelFormat, Transform};
use vg_svg::{Document, LoadOptions};

trials!(
    a_frame_does_not_depend_on_earlier_ones,
    the_state_is_kept,
    an_infinite_element_spoils_only_itself,
    deep_zoom_is_bounded
);

fn load(text: &str) -> Document {
    Document::read(text.as_bytes(), &LoadOptions::default()).unwrap()
}

fn frame(document: &Document, transform: Transform) -> Image {
    let mut context = Context::new(64, 64, PixelFormat::RGBA, &Options::default()).unwrap();
    context.state.transform = transform;
    document.draw(&mut context).unwrap();
    context.to_image(PixelFormat::RGBA).unwrap()
}

fn a_frame_does_not_depend_on_earlier_ones() {
    let text = include_str!("features/patterns.svg");
    let (kept, zoomed) = (load(text), Transform::scale(3.0, 3.0));
    let first = frame(&kept, Transform::scale(0.5, 0.5));
    assert!(frame(&kept, zoomed) == frame(&load(text), zoomed) && frame(&kept, zoomed) != first);
}

fn the_state_is_kept() {
    let mut context = Context::new(20, 10, PixelFormat::RGBA, &Options::default()).unwrap();
    (context.state.transform, context.state.blend) = (Transform::translation(1.0, 0.0), BlendMode::Clear);
    load(&svg(&format!("<g transform='scale(2)'>{CORNER}</g>"))).draw(&mut context).unwrap();
    assert_eq!((context.state.transform, context.state.blend), (Transform::translation(1.0, 0.0), BlendMode::Clear));
    let image = context.to_image(PixelFormat::RGBA).unwrap();
    assert_eq!([0, 1].map(|x| image.view().color(x, 9).unwrap()), [Color::TRANSPARENT, Color::rgb8(255, 0, 0)]);
}

fn an_infinite_element_spoils_only_itself() {
    let huge = "<g opacity='.5' transform='scale(1e30)'><path d='M0 0H1e-9V1e-9'/></g>";
    let document = load(&svg(&format!("{huge}<rect width='1e-9' height='1e-9' fill='red'/>")));
    let mut context = Context::new(20, 10, PixelFormat::RGBA, &Options::default()).unwrap();
    context.state.transform = Transform::scale(1e10, 1e10);
    assert_eq!(document.draw(&mut context), Err(Error::NotFinite));
    assert_eq!(context.pop_layer(), Err(Error::NoLayer));
    assert_eq!(context.to_image(PixelFormat::RGBA).unwrap().view().color(4, 4), Some(Color::rgb8(255, 0, 0)));
}

/// At this zoom the tile and the blur are millions of pixels across.
fn deep_zoom_is_bounded() {
    let document =
        load(&svg("<pattern id='p' width='1' height='1'><rect width='20' height='10' fill='red'/></pattern>
        <filter id='f'><feGaussianBlur stdDeviation='.5'/></filter>
        <rect width='20' height='10' fill='url(#p)' filter='url(#f)'/>"));
    let image = frame(&document, Transform::translation(-10.0, -5.0).then_scale(1e6, 1e6));
    assert!(
        image.bytes().chunks(4).all(|pixel| matches!(pixel, [254..=255, 0, 0, 253..=255])),
        "{:?}",
        &image.bytes()[..4]
    );
}
