//! Files as people save them, and what they may link to.

use crate::support::{CLEAR, CORNER, Desk, gzip, render, svg};

trials!(encodings, layouts, wrong_encodings_are_named, odd_names, linked_images, links_stay_in_the_folder, no_network);

/// The corner is red only if `name` decodes to the same text as the character references in `escaped`.
fn document(header: &str, name: &str, escaped: &str) -> String {
    let shape = r##"<rect width="10" height="5" fill="url(#NAME) blue"/>"##.replace("NAME", escaped);
    format!(
        "{header}{}",
        svg(&format!("<linearGradient id='{name}'><stop stop-color='red'/></linearGradient>\n{shape}"))
    )
}

fn accented(header: &str) -> String {
    document(header, "größe", "gr&#246;&#223;e")
}

fn declared(encoding: &str) -> String {
    format!("<?xml version=\"1.0\" encoding=\"{encoding}\"?>\n")
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

fn encodings() {
    let utf16 = |text: String, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    let japanese = document(&declared("Shift_JIS"), "赤", "&#x8d64;");
    let variants = [
        ("UTF-8", accented("").into_bytes()),
        ("UTF-8 with a mark", accented("\u{feff}").into_bytes()),
        ("UTF-8 that says UTF-16", accented(&declared("UTF-16")).into_bytes()),
        ("UTF-16LE", utf16(accented(&format!("\u{feff}{}", declared("UTF-16"))), u16::to_le_bytes)),
        ("UTF-16BE that says UTF-8", utf16(accented(&format!("\u{feff}{}", declared("UTF-8"))), u16::to_be_bytes)),
        ("UTF-16LE with no mark", utf16(accented(""), u16::to_le_bytes)),
        ("Latin-1", latin1(&accented(&declared("ISO-8859-1")))),
        ("Shift JIS", encoding_rs::SHIFT_JIS.encode(&japanese).0.into_owned()),
        ("gzipped Latin-1", gzip(&latin1(&accented(&declared("windows-1252"))))),
    ];
    for (name, bytes) in variants {
        assert!(render(bytes, "").png().is_corner(), "{name}");
    }
}

fn layouts() {
    let doctype = "<!DOCTYPE svg PUBLIC \"-//W3C//DTD SVG 1.1//EN\" \"svg11.dtd\" [\n<!ENTITY ink \"red\">\n]>\n";
    let variants = [
        accented(&declared("UTF-8")).replace('\n', "\r\n"),
        accented(&format!("\n\r\n  {}", declared("UTF-8"))),
        accented(&format!("\u{feff}\n{}", declared("UTF-8"))),
        format!("{doctype}{}", svg(&CORNER.replace("red", "&ink;"))),
        format!("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 20 10'>{CORNER}</svg>"),
        format!("<svg width='100%' height='100%' viewBox='0 0 20 10'>{CORNER}</svg>"),
    ];
    for text in variants {
        assert!(render(&text, "").png().is_corner(), "{text}");
    }
}

fn wrong_encodings_are_named() {
    render(latin1(&accented("")), "").refused(&["in.svg", "line 2", "UTF-8"]);
    render(accented(&declared("klingon")), "").refused(&["klingon"]);
    render(svg(CORNER).chars().flat_map(|c| u32::from(c).to_le_bytes()).collect::<Vec<_>>(), "").refused(&["UTF-32"]);
    render(&gzip(svg(CORNER).as_bytes())[..40], "").refused(&["gzip"]);
}

fn odd_names() {
    let desk = Desk::new();
    assert!(
        desk.write("mes dessins/été 1.svg", svg(CORNER)).vg("render mes~dessins/été~1.svg -o café~2.png").succeeded
    );
    assert!(desk.png("café 2.png").is_corner());
}

fn linking(link: &str) -> String {
    svg(&format!("<image width='20' height='10' href='{link}'/>"))
}

fn linked_images() {
    let desk = Desk::new();
    desk.write("art/parts/my corner.png", render(svg(CORNER), "").stdout)
        .write("art/inner.svgz", gzip(svg(CORNER).as_bytes()));
    for link in ["parts/my corner.png", "parts/my%20corner.png", "../art/parts/my corner.png", "inner.svgz"] {
        assert!(desk.write("art/in.svg", linking(link)).vg("render art/in.svg -o -").png().is_corner(), "{link}");
    }
    desk.write("art/in.svg", linking("in.svg")).vg("render art/in.svg -o -").png_with_warnings(&["cannot link"]);
    desk.write("art/in.svg", linking("parts")).vg("render art/in.svg -o -").png_with_warnings(&["not a plain file"]);
}

fn links_stay_in_the_folder() {
    let desk = Desk::new();
    desk.write("art-private/corner.svg", svg(CORNER)).write("art/in.svg", "");
    let absolute = desk.path("art-private/corner.svg").display().to_string();
    let mut links = vec!["../art-private/corner.svg".into(), format!("file://{absolute}"), absolute];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(desk.path("art-private"), desk.path("art/door")).unwrap();
        links.push("door/corner.svg".into());
    }
    for link in links {
        desk.write("art/in.svg", linking(&link));
        assert_eq!(desk.vg("render art/in.svg -o -").png_with_warnings(&["--allow-folder"]).at(0, 0), CLEAR);
        assert!(desk.vg("render art/in.svg -o - --allow-folder art-private").png().is_corner());
    }
    // Standard input has no folder of its own.
    let input = || std::fs::File::open(desk.write("in.svg", linking("art-private/corner.svg")).path("in.svg")).unwrap();
    desk.vg_reading("render - -o -", input()).png_with_warnings(&["--allow-folder"]);
    assert!(desk.vg_reading("render - -o - --allow-folder .", input()).png().is_corner());
}

fn no_network() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let url = format!("http://{}/a", server.local_addr().unwrap());
    render(format!("<!DOCTYPE svg SYSTEM '{url}.dtd'>{}", linking(&url)), "").png_with_warnings(&["network"]);
    assert_eq!(server.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}
