//! The constants of `VG/vgext.h`.

use crate::platform::{VGenum, VGint};

pub const VG_KHR_advanced_blending: VGint = 1;

pub type VGBlendModeKHR = VGenum;
pub const VG_BLEND_OVERLAY_KHR: VGBlendModeKHR = 0x2010;
pub const VG_BLEND_HARDLIGHT_KHR: VGBlendModeKHR = 0x2011;
pub const VG_BLEND_SOFTLIGHT_SVG_KHR: VGBlendModeKHR = 0x2012;
pub const VG_BLEND_SOFTLIGHT_KHR: VGBlendModeKHR = 0x2013;
pub const VG_BLEND_COLORDODGE_KHR: VGBlendModeKHR = 0x2014;
pub const VG_BLEND_COLORBURN_KHR: VGBlendModeKHR = 0x2015;
pub const VG_BLEND_DIFFERENCE_KHR: VGBlendModeKHR = 0x2016;
pub const VG_BLEND_SUBTRACT_KHR: VGBlendModeKHR = 0x2017;
pub const VG_BLEND_INVERT_KHR: VGBlendModeKHR = 0x2018;
pub const VG_BLEND_EXCLUSION_KHR: VGBlendModeKHR = 0x2019;
pub const VG_BLEND_LINEARDODGE_KHR: VGBlendModeKHR = 0x201A;
pub const VG_BLEND_LINEARBURN_KHR: VGBlendModeKHR = 0x201B;
pub const VG_BLEND_VIVIDLIGHT_KHR: VGBlendModeKHR = 0x201C;
pub const VG_BLEND_LINEARLIGHT_KHR: VGBlendModeKHR = 0x201D;
pub const VG_BLEND_PINLIGHT_KHR: VGBlendModeKHR = 0x201E;
pub const VG_BLEND_HARDMIX_KHR: VGBlendModeKHR = 0x201F;
pub const VG_BLEND_CLEAR_KHR: VGBlendModeKHR = 0x2020;
pub const VG_BLEND_DST_KHR: VGBlendModeKHR = 0x2021;
pub const VG_BLEND_SRC_OUT_KHR: VGBlendModeKHR = 0x2022;
pub const VG_BLEND_DST_OUT_KHR: VGBlendModeKHR = 0x2023;
pub const VG_BLEND_SRC_ATOP_KHR: VGBlendModeKHR = 0x2024;
pub const VG_BLEND_DST_ATOP_KHR: VGBlendModeKHR = 0x2025;
pub const VG_BLEND_XOR_KHR: VGBlendModeKHR = 0x2026;
