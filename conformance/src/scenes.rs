//! The scenes, in a module for each subject.

mod blending;
mod busy;
mod clipping;
mod effects;
mod fills;
mod paints;
mod parts;
mod strokes;

use crate::scene::Scene;

/// Every scene.
pub fn scenes() -> Vec<Scene> {
    [fills::all(), strokes::all(), clipping::all(), paints::all(), blending::all(), effects::all(), busy::all()]
        .concat()
}
