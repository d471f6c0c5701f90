//! The five matrices (section 6.6 of the specification).

use super::constants::*;
use crate::current::call;
use crate::matrix::{IDENTITY, Matrix, from_projective, to_projective, without_perspective};
use crate::memory;
use crate::platform::VGfloat;
use crate::settings::Settings;

impl Settings {
    /// Only the image matrix may be projective. The others ignore the last row that they are given.
    #[inline]
    fn constrain(&self, matrix: Matrix) -> Matrix {
        if self.matrix_mode == VG_MATRIX_IMAGE_USER_TO_SURFACE { matrix } else { without_perspective(matrix) }
    }

    #[inline]
    fn load(&mut self, matrix: Matrix) {
        *self.current_matrix() = self.constrain(matrix);
    }

    /// Multiplies on the right, so that `factor` is the first to act on a point.
    fn multiply(&mut self, factor: Matrix) {
        let factor = to_projective::<(), ()>(&self.constrain(factor));
        let current = to_projective::<(), ()>(self.current_matrix());
        self.load(from_projective(&factor.then(&current)));
    }
}

fn change(body: impl FnOnce(&mut Settings)) {
    call((), |current| {
        body(&mut current.context.settings);
        Ok(())
    });
}

/// Multiplies the current matrix by an affine one.
fn append([sx, shy, shx, sy, tx, ty]: [VGfloat; 6]) {
    change(|settings| settings.multiply([sx, shy, 0.0, shx, sy, 0.0, tx, ty, 1.0]));
}

#[unsafe(no_mangle)]
pub extern "C" fn vgLoadIdentity() {
    change(|settings| *settings.current_matrix() = IDENTITY);
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgLoadMatrix(m: *const VGfloat) {
    call((), |current| {
        let matrix = unsafe { *memory::array(m)? };
        current.context.settings.load(matrix);
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgGetMatrix(m: *mut VGfloat) {
    call((), |current| unsafe { memory::write(m, *current.context.settings.current_matrix()) });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgMultMatrix(m: *const VGfloat) {
    call((), |current| {
        let matrix = unsafe { *memory::array(m)? };
        current.context.settings.multiply(matrix);
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgTranslate(tx: VGfloat, ty: VGfloat) {
    append([1.0, 0.0, 0.0, 1.0, tx, ty]);
}

#[unsafe(no_mangle)]
pub extern "C" fn vgScale(sx: VGfloat, sy: VGfloat) {
    append([sx, 0.0, 0.0, sy, 0.0, 0.0]);
}

#[unsafe(no_mangle)]
pub extern "C" fn vgShear(shx: VGfloat, shy: VGfloat) {
    append([1.0, shy, shx, 1.0, 0.0, 0.0]);
}

#[unsafe(no_mangle)]
pub extern "C" fn vgRotate(angle: VGfloat) {
    change(|settings| settings.multiply(rotation(angle)));
}

fn rotation(angle: VGfloat) -> [VGfloat; 9] {
    let (sine, cosine) = f64::from(angle % 360.0).to_radians().sin_cos();
    // Quarter turns are exact, so that what is on the pixel grid stays there.
    let is_quarter_turns = angle % 90.0 == 0.0;
    // Adding zero turns -0 into 0.
    let snap = |value: f64| if is_quarter_turns { value.round() + 0.0 } else { value };
    let [sine, cosine] = [sine, cosine].map(|value| snap(value) as VGfloat);
    [cosine, sine, 0.0, -sine, cosine, 0.0, 0.0, 0.0, 1.0]
}
