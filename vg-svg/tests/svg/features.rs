//! Each file in `features`, and the sample, against resvg.

use libtest_mimic::{Failed, Trial};
use resvg::tiny_skia::{Pixmap, Transform};
use std::path::{Path, PathBuf};
use vg_api::{Context, Options, PixelFormat};
use vg_svg::{Document, LoadOptions, QUALITY};

const WIDTH: u32 = 192;

/// resvg antialiases coarsely, so it draws this many times as large and is averaged down.
const FINER: u32 = 4;

/// The mean difference per channel, out of 255.
const MOST_MEAN: f64 = 1.0;

/// The share of pixels that may differ by more than an eighth, so that a small part cannot be missing. Paint is taken
/// at pixel centres, so at a hard step in a paint it is resvg's picture at the same size that a pixel must match.
const MOST_OUTLIERS: f64 = 0.001;

/// Premultiplied, in rows from the top.
fn by_resvg(file: &Path, height: u32, finer: u32) -> Result<Vec<[f64; 4]>, Failed> {
    let resolvers = usvg::Resolvers { font: &usvg::FontdbResolver::system(), ..Default::default() };
    let tree = usvg::Tree::from_data(&std::fs::read(file)?, &Default::default(), &resolvers)?;
    let mut pixmap = Pixmap::new(WIDTH * finer, height * finer).ok_or("no pixmap")?;
    let scale = pixmap.width() as f32 / tree.size().width();
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    let mut means = vec![[0.0; 4]; (WIDTH * height) as usize];
    for (i, fine) in (0..).zip(pixmap.data().chunks(4)) {
        let mean = &mut means[(i / pixmap.width() / finer * WIDTH + i % pixmap.width() / finer) as usize];
        (0..4).for_each(|c| mean[c] += f64::from(fine[c]) / f64::from(finer * finer));
    }
    Ok(means)
}

fn compare(file: &Path) -> Result<(), Failed> {
    let document = Document::open(file, &LoadOptions::default())?;
    assert_eq!(document.warnings(), [""; 0]);
    let height = (f64::from(WIDTH) * document.size().1 / document.size().0) as u32;
    let mut context = Context::new(WIDTH, height, PixelFormat::RGBA_PRE, &Options::default())?;
    (context.state.quality, context.state.transform) = (QUALITY, document.fit(WIDTH, height));
    document.draw(&mut context)?;
    let (image, expected) = (context.to_image(PixelFormat::RGBA_PRE)?, by_resvg(file, height, FINER)?);
    let count = expected.len() as f64;
    assert!(expected.iter().map(|pixel| pixel[3]).sum::<f64>() / count > 12.0, "the file draws too little to judge");

    let errors = |expected: &[[f64; 4]]| -> Vec<_> {
        let actual = image.bytes().rchunks(WIDTH as usize * 4).flat_map(|row| row.chunks(4));
        actual.zip(expected).map(|(a, e)| [0, 1, 2, 3].map(|c| (f64::from(a[c]) - e[c]).abs())).collect()
    };
    let (fine, plain) = (errors(&expected), errors(&by_resvg(file, height, 1)?));
    let mean = fine.iter().flatten().sum::<f64>() / (4.0 * count);
    let is_far = |error: &[f64; 4]| error.iter().any(|&e| e > 32.0);
    let outliers = fine.iter().zip(&plain).filter(|(fine, plain)| is_far(fine) && is_far(plain)).count() as f64 / count;
    if mean > MOST_MEAN || outliers > MOST_OUTLIERS {
        return Err(
            format!("the mean difference is {mean:.2}, and {:.2}% of pixels are far off", outliers * 100.0).into()
        );
    }
    Ok(())
}

fn has_dejavu() -> bool {
    let mut fonts = usvg::fontdb::Database::new();
    fonts.load_system_fonts();
    fonts.faces().any(|face| face.post_script_name == "DejaVuSans-Bold")
}

pub fn trials() -> Vec<Trial> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let entries = ["tests/svg/features", "../samples"].into_iter().flat_map(|f| root.join(f).read_dir().unwrap());
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "svg"));
    files.sort();
    let trial = |file: PathBuf| match format!("features::{}", file.file_stem().unwrap().display()) {
        name if name.ends_with("text") => {
            conformance::needs_package(name, "fonts-dejavu-core", has_dejavu, move || compare(&file))
        }
        name => Trial::test(name, move || compare(&file)),
    };
    files.into_iter().map(trial).collect()
}
