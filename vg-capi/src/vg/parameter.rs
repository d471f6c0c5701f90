//! Setting and getting the parameters of the context and of objects (sections 5.2 and 5.3 of the specification).

use super::constants::*;
use crate::current::{call, with_objects};
use crate::fault::{Fault, Result, require};
use crate::objects::Objects;
use crate::platform::{VGfloat, VGint};
use crate::value::{Input, Number, Output};

fn get(objects: &Objects, object: VGHandle, parameter: VGint) -> Result<Output<'_>> {
    if let Ok(paint) = objects.paints.get(object) {
        paint.get(parameter)
    } else if let Ok(path) = objects.paths.get(object) {
        path.get(parameter)
    } else if let Ok(image) = objects.images.get(object) {
        image.get(parameter)
    } else if let Ok(font) = objects.fonts.get(object) {
        require(parameter == VG_FONT_NUM_GLYPHS)?;
        Ok(Output::Int(font.len() as VGint))
    } else {
        // A mask layer is a good handle, but has no parameters.
        objects.masks.get(object)?;
        Err(Fault::IllegalArgument)
    }
}

/// `input` comes unchecked, because a bad handle is reported before an illegal argument.
fn set<T: Number>(objects: &mut Objects, object: VGHandle, parameter: VGint, input: Result<Input<'_, T>>) -> Result {
    if let Ok(paint) = objects.paints.get_mut(object) {
        return paint.set(parameter, input?);
    }
    // The parameters of all other objects are read-only scalars, and setting one has no effect.
    get(objects, object, parameter)?;
    input?.one()?;
    Ok(())
}

#[unsafe(no_mangle)]
pub extern "C" fn vgSetf(paramType: VGParamType, value: VGfloat) {
    call((), |current| current.context.settings.set(paramType, Input::scalar(&value)));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgSetfv(paramType: VGParamType, count: VGint, values: *const VGfloat) {
    call((), |current| current.context.settings.set(paramType, unsafe { Input::vector(count, values)? }));
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetf(paramType: VGParamType) -> VGfloat {
    call(0.0, |current| current.context.settings.get(paramType)?.scalar())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgGetfv(paramType: VGParamType, count: VGint, values: *mut VGfloat) {
    call((), |current| unsafe { current.context.settings.get(paramType)?.write(count, values) });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgSeti(paramType: VGParamType, value: VGint) {
    call((), |current| current.context.settings.set(paramType, Input::scalar(&value)));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgSetiv(paramType: VGParamType, count: VGint, values: *const VGint) {
    call((), |current| current.context.settings.set(paramType, unsafe { Input::vector(count, values)? }));
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGeti(paramType: VGParamType) -> VGint {
    call(0, |current| current.context.settings.get(paramType)?.scalar())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgGetiv(paramType: VGParamType, count: VGint, values: *mut VGint) {
    call((), |current| unsafe { current.context.settings.get(paramType)?.write(count, values) });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetVectorSize(paramType: VGParamType) -> VGint {
    call(0, |current| Ok(current.context.settings.get(paramType)?.len() as VGint))
}

#[unsafe(no_mangle)]
pub extern "C" fn vgSetParameterf(object: VGHandle, paramType: VGint, value: VGfloat) {
    with_objects((), |call| set(call.objects, object, paramType, Ok(Input::scalar(&value))));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgSetParameterfv(object: VGHandle, paramType: VGint, count: VGint, values: *const VGfloat) {
    with_objects((), |call| set(call.objects, object, paramType, unsafe { Input::vector(count, values) }));
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetParameterf(object: VGHandle, paramType: VGint) -> VGfloat {
    with_objects(0.0, |call| get(call.objects, object, paramType)?.scalar())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgGetParameterfv(object: VGHandle, paramType: VGint, count: VGint, values: *mut VGfloat) {
    with_objects((), |call| unsafe { get(call.objects, object, paramType)?.write(count, values) });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgSetParameteri(object: VGHandle, paramType: VGint, value: VGint) {
    with_objects((), |call| set(call.objects, object, paramType, Ok(Input::scalar(&value))));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgSetParameteriv(object: VGHandle, paramType: VGint, count: VGint, values: *const VGint) {
    with_objects((), |call| set(call.objects, object, paramType, unsafe { Input::vector(count, values) }));
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetParameteri(object: VGHandle, paramType: VGint) -> VGint {
    with_objects(0, |call| get(call.objects, object, paramType)?.scalar())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vgGetParameteriv(object: VGHandle, paramType: VGint, count: VGint, values: *mut VGint) {
    with_objects((), |call| unsafe { get(call.objects, object, paramType)?.write(count, values) });
}

#[unsafe(no_mangle)]
pub extern "C" fn vgGetParameterVectorSize(object: VGHandle, paramType: VGint) -> VGint {
    with_objects(0, |call| Ok(get(call.objects, object, paramType)?.len() as VGint))
}
