//! The types of `VG/vgplatform.h`.

pub type VGfloat = f32;
pub type VGbyte = i8;
pub type VGubyte = u8;
pub type VGshort = i16;
pub type VGint = i32;
pub type VGuint = u32;
pub type VGbitfield = u32;

/// Marks an alias as a C enumeration. It does not appear in the header.
pub type VGenum = i32;
