//! The committed reference images. Each holds straight colour in its surface's colour space.

use crate::error::Result;
use crate::oracle;
use crate::picture::Picture;
use crate::rgba::{FULL, Rgba, straight, to_bytes};
use crate::scene::{SIDE, Scene};
use crate::scenes::scenes;
use std::path::{Path, PathBuf};
use vg_api::image::Encoding;

/// Another platform's `powf` may tip a rounding, and no more: this passes one step of a byte and stops two.
const PLATFORM_ERROR: f64 = 1.5 / FULL;

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("references")
}

fn file(scene: &Scene) -> PathBuf {
    folder().join(format!("{}.png", scene.name))
}

fn encoding(scene: &Scene) -> Encoding {
    Encoding { premultiplied: false, ..scene.format.encoding() }
}

pub(crate) fn load(scene: &Scene) -> Result<Picture> {
    let picture = Picture::load(&file(scene), encoding(scene))?;
    if (picture.width, picture.height()) != (SIDE, SIDE) {
        return Err(format!("the reference of {} has the wrong size", scene.name).into());
    }
    Ok(picture)
}

fn from_oracle(scene: &Scene) -> Picture {
    let pixels = oracle::exact(scene).iter().map(|&color| to_bytes(straight(color))).collect();
    Picture { width: SIDE, encoding: encoding(scene), pixels }
}

/// Whether the committed file is what the oracle gives.
fn is_current(scene: &Scene, fresh: &Picture) -> bool {
    let close = |a: Rgba, b: Rgba| a.iter().zip(b).all(|(a, b)| (a - b).abs() < PLATFORM_ERROR);
    load(scene).is_ok_and(|old| (0..SIDE * SIDE).all(|i| close(old.value(i), fresh.value(i))))
}

/// The references that have no scene.
fn orphans(scenes: &[Scene]) -> Result<Vec<PathBuf>> {
    let mut paths: Vec<_> = folder().read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|e| e == "png") && scenes.iter().all(|s| file(s) != *path));
    Ok(paths)
}

/// Fails unless each scene has a reference that the oracle gives, and each reference has a scene.
pub fn check_references() -> Result {
    let scenes = scenes();
    let mut stale = orphans(&scenes)?;
    stale.extend(scenes.iter().filter(|scene| !is_current(scene, &from_oracle(scene))).map(file));
    if stale.is_empty() { Ok(()) } else { Err(format!("the oracle does not give these files: {stale:#?}").into()) }
}

/// Makes the references what the oracle gives, and returns the files that were written or removed.
pub fn regenerate_references() -> Result<Vec<PathBuf>> {
    let scenes = scenes();
    let mut changed = orphans(&scenes)?;
    changed.iter().try_for_each(std::fs::remove_file)?;
    for scene in &scenes {
        let fresh = from_oracle(scene);
        if !is_current(scene, &fresh) {
            std::fs::write(file(scene), fresh.to_png()?)?;
            changed.push(file(scene));
        }
    }
    Ok(changed)
}
