//! The five matrices (section 6.6 of the specification).

use super::constants::*;
use super::settings::{IDENTITY, Matrix, Settings};
use crate::context::call;
use crate::memory;
use crate::platform::VGfloat;
use vg_api::Projective;

pub(super) fn to_projective<A, B>(matrix: &Matrix) -> Projective<A, B> {
    Projective::new(std::array::from_fn(|row| std::array::from_fn(|column| matrix[column * 3 + row].into())))
}

pub(crate) fn from_projective<A, B>(map: &Projective<A, B>) -> Matrix {
    std::array::from_fn(|i| map.rows[i % 3][i / 3] as VGfloat)
}

impl Settings {
    #[inline]
    fn matrix(&mut self) -> &mut Matrix {
        &mut self.matrices[(self.matrix_mode - VG_MATRIX_PATH_USER_TO_SURFACE) as usize]
    }

    /// Only the image matrix may be projective.
    #[inline]
    fn admit(&self, mut matrix: Matrix) -> Matrix {
        if self.matrix_mode != VG_MATRIX_IMAGE_USER_TO_SURFACE {
            [matrix[2], matrix[5], matrix[8]] = [0.0, 0.0, 1.0];
        }
        matrix
    }

    fn multiply(&mut self, factor: Matrix) {
        let product = to_projective::<(), ()>(&self.admit(factor)).then(&to_projective::<(), ()>(self.matrix()));
        *self.matrix() = self.admit(from_projective(&product));
    }
}

fn change(body: impl FnOnce(&mut Settings)) {
    call((), |current| {
        body(&mut current.context.settings);
        Ok(())
    });
}

fn append([a, b, c, d, e, f]: [VGfloat; 6]) {
    change(|settings| settings.multiply([a, b, 0.0, c, d, 0.0, e, f, 1.0]));
}

#[unsafe(no_mangle)]
pub extern "C" fn vgLoadIdentity() {
    change(|settings| *settings.matrix() = IDENTITY);
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgLoadMatrix(m: *const VGfloat) {
    call((), |current| {
        let settings = &mut current.context.settings;
        unsafe { memory::array(m) }.map(|&matrix| *settings.matrix() = settings.admit(matrix))
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgGetMatrix(m: *mut VGfloat) {
    call((), |current| unsafe { memory::write(m, *current.context.settings.matrix()) });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgMultMatrix(m: *const VGfloat) {
    call((), |current| unsafe { memory::array(m) }.map(|&matrix| current.context.settings.multiply(matrix)));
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
    let (sine, cosine) = f64::from(angle % 360.0).to_radians().sin_cos();
    // Quarter turns are exact, so that what is on the pixel grid stays there.
    let [sine, cosine] = [sine, cosine].map(|v| if angle % 90.0 == 0.0 { v.round() + 0.0 } else { v } as VGfloat);
    append([cosine, sine, -sine, cosine, 0.0, 0.0]);
}
