//! Each limit, at its value and past it.

use crate::support::{CORNER, gzip, render, svg};
use vg_svg::{MAX_BYTES, MAX_ELEMENTS, MAX_NESTING};

trials!(bytes, entities, nesting, nested_effects, chains_of_references, elements, repeated_references, sides);

fn bytes() {
    // Gzip members add up, so one mebibyte of white space is compressed only once.
    let (text, mebibyte) = (svg(CORNER), gzip(&[b' '; 1 << 20]));
    let padded = |length: usize| {
        let padding = length - text.len();
        [gzip(text.as_bytes()), mebibyte.repeat(padding >> 20), gzip(&vec![b' '; padding % (1 << 20)])].concat()
    };
    assert!(render(padded(MAX_BYTES), "").png().is_corner());
    render(padded(MAX_BYTES + 1), "").refused(&["256 MiB"]);
}

fn entities() {
    let doctype = format!("<!DOCTYPE svg [<!ENTITY b '{}'><!ENTITY a '{}'>]>", "&a;".repeat(200), "x".repeat(100_000));
    render(doctype + &svg(&format!("<desc>{}</desc>", "&b;".repeat(1000))), "").refused(&["256 MiB"]);
}

fn nested(open: &str, depth: usize) -> String {
    format!("{}{CORNER}{}", open.repeat(depth), "</g>".repeat(depth))
}

fn nesting() {
    let isolated = |depth| svg(&nested("<g style='isolation:isolate'>", depth));
    assert!(render(isolated(MAX_NESTING - 1), "").png().is_corner());
    render(isolated(MAX_NESTING), "").refused(&["depth of 500"]);
    render(isolated(200_000), "").refused(&["depth of 500"]);
}

/// Through the library, on a thread with the default stack.
fn nested_effects() {
    let definitions = "<mask id='m'><rect width='20' height='10' fill='white'/></mask>
        <clipPath id='c'><rect width='20' height='10'/></clipPath><filter id='f'><feOffset/></filter>";
    for effects in ["mask='url(#m)' clip-path='url(#c)'", "mask='url(#m)' filter='url(#f)'"] {
        let text = svg(&format!("{definitions}{}", nested(&format!("<g {effects}>"), MAX_NESTING - 3)));
        let draw = move || {
            let document = vg_svg::Document::read(text.as_bytes(), &Default::default()).unwrap();
            let mut context = vg_api::Context::new(20, 10, vg_api::PixelFormat::RGBA, &Default::default()).unwrap();
            document.draw(&mut context).unwrap();
            context.to_image(vg_api::PixelFormat::RGBA).unwrap().view().color(4, 2)
        };
        assert_eq!(std::thread::spawn(draw).join().unwrap(), Some(vg_api::Color::rgb8(255, 0, 0)));
    }
}

fn chains_of_references() {
    let chain = |length: usize, link: &dyn Fn(usize) -> String| {
        let last = format!("<mask id='m{length}'><rect width='20' height='10' fill='white'/></mask>");
        svg(&format!("{}{last}<g mask='url(#m0)'>{CORNER}</g>", (0..length).map(link).collect::<String>()))
    };
    let white = "width='20' height='10' fill='white'";
    let by_attribute = |i| format!("<mask id='m{i}'><rect {white} mask='url(#m{})'/></mask>", i + 1);
    let by_rule =
        |i| format!("<style>#r{i}{{mask:url(#m{})}}</style><mask id='m{i}'><rect id='r{i}' {white}/></mask>", i + 1);
    // Each mask within a mask takes three of the engine's layers.
    assert!(render(chain(vg_api::MAX_DEPTH / 3 - 1, &by_attribute), "").png().is_corner());
    render(chain(50_000, &by_attribute), "").refused(&["depth of 500"]);
    render(chain(300, &by_rule), "").refused(&["depth of 500"]);
}

fn elements() {
    let empty = |count| svg(&format!("{}{CORNER}", "<g/>".repeat(count - 2)));
    assert!(render(empty(MAX_ELEMENTS), "").png().is_corner());
    render(empty(MAX_ELEMENTS + 1), "").refused(&["1000000 elements"]);
}

fn repeated_references() {
    let level = |i: usize| {
        format!("<mask id='m{i}'>{}</mask>", format!("<path d='M0 0H9V9' mask='url(#m{})'/>", i + 1).repeat(2))
    };
    render(svg(&(0..60).map(level).collect::<String>()), "").refused(&["20000000 counting every reference"]);
}

fn sides() {
    let wide = |width| format!("<svg width='{width}' height='1'/>");
    assert_eq!(render(wide(16_384), "").png().size, (16_384, 1));
    render(wide(16_385), "").refused(&["16384 pixels", "--width"]);
    assert_eq!(render(wide(1_000_000_000), "--width 50").png().size, (50, 1));
}
