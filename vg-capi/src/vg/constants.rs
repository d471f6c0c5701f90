//! The types and constants of `VG/openvg.h`. Each alias of `VGenum` becomes a C enumeration of the constants that have
//! it as their type; in Rust they stay integers, since a caller may pass any value.

use crate::platform::{VGenum, VGint, VGshort, VGuint};

pub const OPENVG_VERSION_1_0: VGint = 1;
pub const OPENVG_VERSION_1_0_1: VGint = 1;
pub const OPENVG_VERSION_1_1: VGint = 2;
pub const VG_MAXSHORT: VGshort = 0x7FFF;
pub const VG_MAXINT: VGint = 0x7FFF_FFFF;
pub const VG_MAX_ENUM: VGint = 0x7FFF_FFFF;
pub const VG_PATH_FORMAT_STANDARD: VGint = 0;

pub type VGHandle = VGuint;
pub type VGPath = VGHandle;
pub type VGImage = VGHandle;
pub type VGMaskLayer = VGHandle;
pub type VGFont = VGHandle;
pub type VGPaint = VGHandle;
pub const VG_INVALID_HANDLE: VGHandle = 0;

pub type VGboolean = VGenum;
pub const VG_FALSE: VGboolean = 0;
pub const VG_TRUE: VGboolean = 1;

pub type VGErrorCode = VGenum;
pub const VG_NO_ERROR: VGErrorCode = 0;
pub const VG_BAD_HANDLE_ERROR: VGErrorCode = 0x1000;
pub const VG_ILLEGAL_ARGUMENT_ERROR: VGErrorCode = 0x1001;
pub const VG_OUT_OF_MEMORY_ERROR: VGErrorCode = 0x1002;
pub const VG_PATH_CAPABILITY_ERROR: VGErrorCode = 0x1003;
pub const VG_UNSUPPORTED_IMAGE_FORMAT_ERROR: VGErrorCode = 0x1004;
pub const VG_UNSUPPORTED_PATH_FORMAT_ERROR: VGErrorCode = 0x1005;
pub const VG_IMAGE_IN_USE_ERROR: VGErrorCode = 0x1006;
pub const VG_NO_CONTEXT_ERROR: VGErrorCode = 0x1007;

pub type VGParamType = VGenum;
pub const VG_MATRIX_MODE: VGParamType = 0x1100;
pub const VG_FILL_RULE: VGParamType = 0x1101;
pub const VG_IMAGE_QUALITY: VGParamType = 0x1102;
pub const VG_RENDERING_QUALITY: VGParamType = 0x1103;
pub const VG_BLEND_MODE: VGParamType = 0x1104;
pub const VG_IMAGE_MODE: VGParamType = 0x1105;
pub const VG_SCISSOR_RECTS: VGParamType = 0x1106;
pub const VG_STROKE_LINE_WIDTH: VGParamType = 0x1110;
pub const VG_STROKE_CAP_STYLE: VGParamType = 0x1111;
pub const VG_STROKE_JOIN_STYLE: VGParamType = 0x1112;
pub const VG_STROKE_MITER_LIMIT: VGParamType = 0x1113;
pub const VG_STROKE_DASH_PATTERN: VGParamType = 0x1114;
pub const VG_STROKE_DASH_PHASE: VGParamType = 0x1115;
pub const VG_STROKE_DASH_PHASE_RESET: VGParamType = 0x1116;
pub const VG_TILE_FILL_COLOR: VGParamType = 0x1120;
pub const VG_CLEAR_COLOR: VGParamType = 0x1121;
pub const VG_GLYPH_ORIGIN: VGParamType = 0x1122;
pub const VG_MASKING: VGParamType = 0x1130;
pub const VG_SCISSORING: VGParamType = 0x1131;
pub const VG_PIXEL_LAYOUT: VGParamType = 0x1140;
pub const VG_SCREEN_LAYOUT: VGParamType = 0x1141;
pub const VG_FILTER_FORMAT_LINEAR: VGParamType = 0x1150;
pub const VG_FILTER_FORMAT_PREMULTIPLIED: VGParamType = 0x1151;
pub const VG_FILTER_CHANNEL_MASK: VGParamType = 0x1152;
pub const VG_MAX_SCISSOR_RECTS: VGParamType = 0x1160;
pub const VG_MAX_DASH_COUNT: VGParamType = 0x1161;
pub const VG_MAX_KERNEL_SIZE: VGParamType = 0x1162;
pub const VG_MAX_SEPARABLE_KERNEL_SIZE: VGParamType = 0x1163;
pub const VG_MAX_COLOR_RAMP_STOPS: VGParamType = 0x1164;
pub const VG_MAX_IMAGE_WIDTH: VGParamType = 0x1165;
pub const VG_MAX_IMAGE_HEIGHT: VGParamType = 0x1166;
pub const VG_MAX_IMAGE_PIXELS: VGParamType = 0x1167;
pub const VG_MAX_IMAGE_BYTES: VGParamType = 0x1168;
pub const VG_MAX_FLOAT: VGParamType = 0x1169;
pub const VG_MAX_GAUSSIAN_STD_DEVIATION: VGParamType = 0x116A;
pub const VG_COLOR_TRANSFORM: VGParamType = 0x1170;
pub const VG_COLOR_TRANSFORM_VALUES: VGParamType = 0x1171;

pub type VGRenderingQuality = VGenum;
pub const VG_RENDERING_QUALITY_NONANTIALIASED: VGRenderingQuality = 0x1200;
pub const VG_RENDERING_QUALITY_FASTER: VGRenderingQuality = 0x1201;
pub const VG_RENDERING_QUALITY_BETTER: VGRenderingQuality = 0x1202;

pub type VGPixelLayout = VGenum;
pub const VG_PIXEL_LAYOUT_UNKNOWN: VGPixelLayout = 0x1300;
pub const VG_PIXEL_LAYOUT_RGB_VERTICAL: VGPixelLayout = 0x1301;
pub const VG_PIXEL_LAYOUT_BGR_VERTICAL: VGPixelLayout = 0x1302;
pub const VG_PIXEL_LAYOUT_RGB_HORIZONTAL: VGPixelLayout = 0x1303;
pub const VG_PIXEL_LAYOUT_BGR_HORIZONTAL: VGPixelLayout = 0x1304;

pub type VGMatrixMode = VGenum;
pub const VG_MATRIX_PATH_USER_TO_SURFACE: VGMatrixMode = 0x1400;
pub const VG_MATRIX_IMAGE_USER_TO_SURFACE: VGMatrixMode = 0x1401;
pub const VG_MATRIX_FILL_PAINT_TO_USER: VGMatrixMode = 0x1402;
pub const VG_MATRIX_STROKE_PAINT_TO_USER: VGMatrixMode = 0x1403;
pub const VG_MATRIX_GLYPH_USER_TO_SURFACE: VGMatrixMode = 0x1404;

pub type VGMaskOperation = VGenum;
pub const VG_CLEAR_MASK: VGMaskOperation = 0x1500;
pub const VG_FILL_MASK: VGMaskOperation = 0x1501;
pub const VG_SET_MASK: VGMaskOperation = 0x1502;
pub const VG_UNION_MASK: VGMaskOperation = 0x1503;
pub const VG_INTERSECT_MASK: VGMaskOperation = 0x1504;
pub const VG_SUBTRACT_MASK: VGMaskOperation = 0x1505;

pub type VGPathDatatype = VGenum;
pub const VG_PATH_DATATYPE_S_8: VGPathDatatype = 0;
pub const VG_PATH_DATATYPE_S_16: VGPathDatatype = 1;
pub const VG_PATH_DATATYPE_S_32: VGPathDatatype = 2;
pub const VG_PATH_DATATYPE_F: VGPathDatatype = 3;

pub type VGPathAbsRel = VGenum;
pub const VG_ABSOLUTE: VGPathAbsRel = 0;
pub const VG_RELATIVE: VGPathAbsRel = 1;

pub type VGPathSegment = VGenum;
pub const VG_CLOSE_PATH: VGPathSegment = 0;
pub const VG_MOVE_TO: VGPathSegment = 2;
pub const VG_LINE_TO: VGPathSegment = 4;
pub const VG_HLINE_TO: VGPathSegment = 6;
pub const VG_VLINE_TO: VGPathSegment = 8;
pub const VG_QUAD_TO: VGPathSegment = 10;
pub const VG_CUBIC_TO: VGPathSegment = 12;
pub const VG_SQUAD_TO: VGPathSegment = 14;
pub const VG_SCUBIC_TO: VGPathSegment = 16;
pub const VG_SCCWARC_TO: VGPathSegment = 18;
pub const VG_SCWARC_TO: VGPathSegment = 20;
pub const VG_LCCWARC_TO: VGPathSegment = 22;
pub const VG_LCWARC_TO: VGPathSegment = 24;

pub type VGPathCommand = VGenum;
pub const VG_MOVE_TO_ABS: VGPathCommand = 2;
pub const VG_MOVE_TO_REL: VGPathCommand = 3;
pub const VG_LINE_TO_ABS: VGPathCommand = 4;
pub const VG_LINE_TO_REL: VGPathCommand = 5;
pub const VG_HLINE_TO_ABS: VGPathCommand = 6;
pub const VG_HLINE_TO_REL: VGPathCommand = 7;
pub const VG_VLINE_TO_ABS: VGPathCommand = 8;
pub const VG_VLINE_TO_REL: VGPathCommand = 9;
pub const VG_QUAD_TO_ABS: VGPathCommand = 10;
pub const VG_QUAD_TO_REL: VGPathCommand = 11;
pub const VG_CUBIC_TO_ABS: VGPathCommand = 12;
pub const VG_CUBIC_TO_REL: VGPathCommand = 13;
pub const VG_SQUAD_TO_ABS: VGPathCommand = 14;
pub const VG_SQUAD_TO_REL: VGPathCommand = 15;
pub const VG_SCUBIC_TO_ABS: VGPathCommand = 16;
pub const VG_SCUBIC_TO_REL: VGPathCommand = 17;
pub const VG_SCCWARC_TO_ABS: VGPathCommand = 18;
pub const VG_SCCWARC_TO_REL: VGPathCommand = 19;
pub const VG_SCWARC_TO_ABS: VGPathCommand = 20;
pub const VG_SCWARC_TO_REL: VGPathCommand = 21;
pub const VG_LCCWARC_TO_ABS: VGPathCommand = 22;
pub const VG_LCCWARC_TO_REL: VGPathCommand = 23;
pub const VG_LCWARC_TO_ABS: VGPathCommand = 24;
pub const VG_LCWARC_TO_REL: VGPathCommand = 25;

pub type VGPathCapabilities = VGenum;
pub const VG_PATH_CAPABILITY_APPEND_FROM: VGPathCapabilities = 1;
pub const VG_PATH_CAPABILITY_APPEND_TO: VGPathCapabilities = 2;
pub const VG_PATH_CAPABILITY_MODIFY: VGPathCapabilities = 4;
pub const VG_PATH_CAPABILITY_TRANSFORM_FROM: VGPathCapabilities = 8;
pub const VG_PATH_CAPABILITY_TRANSFORM_TO: VGPathCapabilities = 16;
pub const VG_PATH_CAPABILITY_INTERPOLATE_FROM: VGPathCapabilities = 32;
pub const VG_PATH_CAPABILITY_INTERPOLATE_TO: VGPathCapabilities = 64;
pub const VG_PATH_CAPABILITY_PATH_LENGTH: VGPathCapabilities = 128;
pub const VG_PATH_CAPABILITY_POINT_ALONG_PATH: VGPathCapabilities = 0x100;
pub const VG_PATH_CAPABILITY_TANGENT_ALONG_PATH: VGPathCapabilities = 0x200;
pub const VG_PATH_CAPABILITY_PATH_BOUNDS: VGPathCapabilities = 0x400;
pub const VG_PATH_CAPABILITY_PATH_TRANSFORMED_BOUNDS: VGPathCapabilities = 0x800;
pub const VG_PATH_CAPABILITY_ALL: VGPathCapabilities = 0xFFF;

pub type VGPathParamType = VGenum;
pub const VG_PATH_FORMAT: VGPathParamType = 0x1600;
pub const VG_PATH_DATATYPE: VGPathParamType = 0x1601;
pub const VG_PATH_SCALE: VGPathParamType = 0x1602;
pub const VG_PATH_BIAS: VGPathParamType = 0x1603;
pub const VG_PATH_NUM_SEGMENTS: VGPathParamType = 0x1604;
pub const VG_PATH_NUM_COORDS: VGPathParamType = 0x1605;

pub type VGCapStyle = VGenum;
pub const VG_CAP_BUTT: VGCapStyle = 0x1700;
pub const VG_CAP_ROUND: VGCapStyle = 0x1701;
pub const VG_CAP_SQUARE: VGCapStyle = 0x1702;

pub type VGJoinStyle = VGenum;
pub const VG_JOIN_MITER: VGJoinStyle = 0x1800;
pub const VG_JOIN_ROUND: VGJoinStyle = 0x1801;
pub const VG_JOIN_BEVEL: VGJoinStyle = 0x1802;

pub type VGFillRule = VGenum;
pub const VG_EVEN_ODD: VGFillRule = 0x1900;
pub const VG_NON_ZERO: VGFillRule = 0x1901;

pub type VGPaintMode = VGenum;
pub const VG_STROKE_PATH: VGPaintMode = 1;
pub const VG_FILL_PATH: VGPaintMode = 2;

pub type VGPaintParamType = VGenum;
pub const VG_PAINT_TYPE: VGPaintParamType = 0x1A00;
pub const VG_PAINT_COLOR: VGPaintParamType = 0x1A01;
pub const VG_PAINT_COLOR_RAMP_SPREAD_MODE: VGPaintParamType = 0x1A02;
pub const VG_PAINT_COLOR_RAMP_STOPS: VGPaintParamType = 0x1A03;
pub const VG_PAINT_LINEAR_GRADIENT: VGPaintParamType = 0x1A04;
pub const VG_PAINT_RADIAL_GRADIENT: VGPaintParamType = 0x1A05;
pub const VG_PAINT_PATTERN_TILING_MODE: VGPaintParamType = 0x1A06;
pub const VG_PAINT_COLOR_RAMP_PREMULTIPLIED: VGPaintParamType = 0x1A07;

pub type VGPaintType = VGenum;
pub const VG_PAINT_TYPE_COLOR: VGPaintType = 0x1B00;
pub const VG_PAINT_TYPE_LINEAR_GRADIENT: VGPaintType = 0x1B01;
pub const VG_PAINT_TYPE_RADIAL_GRADIENT: VGPaintType = 0x1B02;
pub const VG_PAINT_TYPE_PATTERN: VGPaintType = 0x1B03;

pub type VGColorRampSpreadMode = VGenum;
pub const VG_COLOR_RAMP_SPREAD_PAD: VGColorRampSpreadMode = 0x1C00;
pub const VG_COLOR_RAMP_SPREAD_REPEAT: VGColorRampSpreadMode = 0x1C01;
pub const VG_COLOR_RAMP_SPREAD_REFLECT: VGColorRampSpreadMode = 0x1C02;

pub type VGTilingMode = VGenum;
pub const VG_TILE_FILL: VGTilingMode = 0x1D00;
pub const VG_TILE_PAD: VGTilingMode = 0x1D01;
pub const VG_TILE_REPEAT: VGTilingMode = 0x1D02;
pub const VG_TILE_REFLECT: VGTilingMode = 0x1D03;

pub type VGImageFormat = VGenum;
pub const VG_sRGBX_8888: VGImageFormat = 0;
pub const VG_sRGBA_8888: VGImageFormat = 1;
pub const VG_sRGBA_8888_PRE: VGImageFormat = 2;
pub const VG_sRGB_565: VGImageFormat = 3;
pub const VG_sRGBA_5551: VGImageFormat = 4;
pub const VG_sRGBA_4444: VGImageFormat = 5;
pub const VG_sL_8: VGImageFormat = 6;
pub const VG_lRGBX_8888: VGImageFormat = 7;
pub const VG_lRGBA_8888: VGImageFormat = 8;
pub const VG_lRGBA_8888_PRE: VGImageFormat = 9;
pub const VG_lL_8: VGImageFormat = 10;
pub const VG_A_8: VGImageFormat = 11;
pub const VG_BW_1: VGImageFormat = 12;
pub const VG_A_1: VGImageFormat = 13;
pub const VG_A_4: VGImageFormat = 14;
pub const VG_sXRGB_8888: VGImageFormat = 64;
pub const VG_sARGB_8888: VGImageFormat = 65;
pub const VG_sARGB_8888_PRE: VGImageFormat = 66;
pub const VG_sARGB_1555: VGImageFormat = 68;
pub const VG_sARGB_4444: VGImageFormat = 69;
pub const VG_lXRGB_8888: VGImageFormat = 71;
pub const VG_lARGB_8888: VGImageFormat = 72;
pub const VG_lARGB_8888_PRE: VGImageFormat = 73;
pub const VG_sBGRX_8888: VGImageFormat = 128;
pub const VG_sBGRA_8888: VGImageFormat = 129;
pub const VG_sBGRA_8888_PRE: VGImageFormat = 130;
pub const VG_sBGR_565: VGImageFormat = 131;
pub const VG_sBGRA_5551: VGImageFormat = 132;
pub const VG_sBGRA_4444: VGImageFormat = 133;
pub const VG_lBGRX_8888: VGImageFormat = 135;
pub const VG_lBGRA_8888: VGImageFormat = 136;
pub const VG_lBGRA_8888_PRE: VGImageFormat = 137;
pub const VG_sXBGR_8888: VGImageFormat = 192;
pub const VG_sABGR_8888: VGImageFormat = 193;
pub const VG_sABGR_8888_PRE: VGImageFormat = 194;
pub const VG_sABGR_1555: VGImageFormat = 196;
pub const VG_sABGR_4444: VGImageFormat = 197;
pub const VG_lXBGR_8888: VGImageFormat = 199;
pub const VG_lABGR_8888: VGImageFormat = 200;
pub const VG_lABGR_8888_PRE: VGImageFormat = 201;

pub type VGImageQuality = VGenum;
pub const VG_IMAGE_QUALITY_NONANTIALIASED: VGImageQuality = 1;
pub const VG_IMAGE_QUALITY_FASTER: VGImageQuality = 2;
pub const VG_IMAGE_QUALITY_BETTER: VGImageQuality = 4;

pub type VGImageParamType = VGenum;
pub const VG_IMAGE_FORMAT: VGImageParamType = 0x1E00;
pub const VG_IMAGE_WIDTH: VGImageParamType = 0x1E01;
pub const VG_IMAGE_HEIGHT: VGImageParamType = 0x1E02;

pub type VGImageMode = VGenum;
pub const VG_DRAW_IMAGE_NORMAL: VGImageMode = 0x1F00;
pub const VG_DRAW_IMAGE_MULTIPLY: VGImageMode = 0x1F01;
pub const VG_DRAW_IMAGE_STENCIL: VGImageMode = 0x1F02;

pub type VGImageChannel = VGenum;
pub const VG_ALPHA: VGImageChannel = 1;
pub const VG_BLUE: VGImageChannel = 2;
pub const VG_GREEN: VGImageChannel = 4;
pub const VG_RED: VGImageChannel = 8;

pub type VGBlendMode = VGenum;
pub const VG_BLEND_SRC: VGBlendMode = 0x2000;
pub const VG_BLEND_SRC_OVER: VGBlendMode = 0x2001;
pub const VG_BLEND_DST_OVER: VGBlendMode = 0x2002;
pub const VG_BLEND_SRC_IN: VGBlendMode = 0x2003;
pub const VG_BLEND_DST_IN: VGBlendMode = 0x2004;
pub const VG_BLEND_MULTIPLY: VGBlendMode = 0x2005;
pub const VG_BLEND_SCREEN: VGBlendMode = 0x2006;
pub const VG_BLEND_DARKEN: VGBlendMode = 0x2007;
pub const VG_BLEND_LIGHTEN: VGBlendMode = 0x2008;
pub const VG_BLEND_ADDITIVE: VGBlendMode = 0x2009;

pub type VGFontParamType = VGenum;
pub const VG_FONT_NUM_GLYPHS: VGFontParamType = 0x2F00;

pub type VGHardwareQueryType = VGenum;
pub const VG_IMAGE_FORMAT_QUERY: VGHardwareQueryType = 0x2100;
pub const VG_PATH_DATATYPE_QUERY: VGHardwareQueryType = 0x2101;

pub type VGHardwareQueryResult = VGenum;
pub const VG_HARDWARE_ACCELERATED: VGHardwareQueryResult = 0x2200;
pub const VG_HARDWARE_UNACCELERATED: VGHardwareQueryResult = 0x2201;

pub type VGStringID = VGenum;
pub const VG_VENDOR: VGStringID = 0x2300;
pub const VG_RENDERER: VGStringID = 0x2301;
pub const VG_VERSION: VGStringID = 0x2302;
pub const VG_EXTENSIONS: VGStringID = 0x2303;
