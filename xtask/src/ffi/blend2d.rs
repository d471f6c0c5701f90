//! Blend2D 0.21.
//!
//! Its functions trust that an object is initialised and of the right kind. Each kind has a type of its own here, and
//! only its initialiser makes a value of that type, so the functions that take them by reference are safe to call.
//! Objects own their data and count references to each other, so they may be dropped in any order.

use crate::process::Result;
use crate::scene::Rgba;
use std::ffi::c_void;
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ptr::null;

/// A `BLResult`.
#[must_use]
#[repr(transparent)]
pub struct Status(u32);

impl Status {
    pub fn check(self) -> Result {
        if self.0 == 0 { Ok(()) } else { Err(format!("Blend2D reported error {:#x}", self.0).into()) }
    }
}

/// A `BLObjectCore`, which may be moved, followed by what it takes to release it. Blend2D sees only the first part.
#[repr(C)]
pub struct Object<Kind> {
    core: Core,
    reset: unsafe extern "C" fn(*mut Core) -> Status,
    kind: PhantomData<*const Kind>,
}

type Core = MaybeUninit<[u64; 2]>;

impl<Kind> Drop for Object<Kind> {
    fn drop(&mut self) {
        // SAFETY: the core is initialised.
        _ = unsafe { (self.reset)(&mut self.core) };
    }
}

pub mod kind {
    pub enum Context {}
    pub enum Image {}
    pub enum Path {}
    /// A gradient or a pattern.
    pub enum Style {}
}

pub type Context = Object<kind::Context>;
pub type Image = Object<kind::Image>;
pub type Path = Object<kind::Path>;
pub type Style = Object<kind::Style>;

type Point = [f64; 2];
type Matrix = [f64; 6];

/// A `BLGradientStop`.
#[repr(C)]
pub struct GradientStop {
    pub offset: f64,
    /// Straight alpha, red, green and blue of 16 bits each, from the top.
    pub argb64: u64,
}

#[derive(Clone, Copy)]
#[repr(u32)]
pub enum GradientType {
    /// Its values are the start and the end.
    Linear = 0,
    /// Its values are the centre, the focus, and the radius about each.
    Radial = 1,
}

#[repr(u32)]
pub enum FillRule {
    NonZero = 0,
    EvenOdd = 1,
}

#[repr(u32)]
pub enum StrokeCap {
    Butt = 0,
    Square = 1,
    Round = 2,
}

#[repr(u32)]
pub enum StrokeJoin {
    /// A miter that becomes a bevel beyond the limit.
    MiterBevel = 1,
    Bevel = 3,
    Round = 4,
}

/// The one `BLTransformOp` in use. Others take other data than a matrix.
#[repr(u32)]
pub enum TransformOp {
    Assign = 1,
}

/// A `BLContextCreateInfo`. Zero is every field's default.
#[derive(Default)]
#[repr(C)]
struct ContextCreateInfo {
    flags: u32,
    thread_count: u32,
    others: [u32; 4],
}

/// A `BLImageData`.
#[repr(C)]
struct ImageData {
    pixels: *mut u8,
    stride: isize,
    size: [i32; 2],
    format: u32,
    flags: u32,
}

impl ImageData {
    /// Rows of premultiplied ARGB words, valid while the image is.
    fn rows(&self) -> impl Iterator<Item = *mut [u32]> {
        let [width, height] = self.size;
        let starts = (0..height as isize).map(|y| self.pixels.wrapping_offset(y * self.stride));
        starts.map(move |start| std::ptr::slice_from_raw_parts_mut(start.cast(), width as usize))
    }
}

const BL_FORMAT_PRGB32: u32 = 1;
const BL_EXTEND_MODE_PAD: u32 = 0;
const BL_EXTEND_MODE_REPEAT: u32 = 1;
const BL_CONTEXT_FLUSH_SYNC: u32 = 0x8000_0000;

super::functions! {
    bl_object_reset: unsafe extern "C" fn(*mut Core) -> Status,
    bl_image_init_as: unsafe extern "C" fn(*mut Core, i32, i32, u32) -> Status,
    bl_image_get_data: extern "C" fn(&Image, &mut MaybeUninit<ImageData>) -> Status,
    bl_context_init_as: unsafe extern "C" fn(*mut Core, &mut Image, &ContextCreateInfo) -> Status,
    bl_context_flush: extern "C" fn(&mut Context, u32) -> Status,
    bl_path_init: unsafe extern "C" fn(*mut Core) -> Status,
    bl_gradient_init_as:
        unsafe extern "C" fn(*mut Core, GradientType, &[f64; 6], u32, *const GradientStop, usize, &Matrix) -> Status,
    bl_pattern_init_as: unsafe extern "C" fn(*mut Core, &Image, *const c_void, u32, &Matrix) -> Status,
    pub bl_path_reserve: extern "C" fn(&mut Path, usize) -> Status,
    pub bl_path_move_to: extern "C" fn(&mut Path, f64, f64) -> Status,
    pub bl_path_line_to: extern "C" fn(&mut Path, f64, f64) -> Status,
    pub bl_path_quad_to: extern "C" fn(&mut Path, f64, f64, f64, f64) -> Status,
    pub bl_path_cubic_to: extern "C" fn(&mut Path, f64, f64, f64, f64, f64, f64) -> Status,
    pub bl_path_close: extern "C" fn(&mut Path) -> Status,
    pub bl_context_apply_transform_op: extern "C" fn(&mut Context, TransformOp, &Matrix) -> Status,
    pub bl_context_set_fill_rule: extern "C" fn(&mut Context, FillRule) -> Status,
    pub bl_context_set_stroke_width: extern "C" fn(&mut Context, f64) -> Status,
    pub bl_context_set_stroke_caps: extern "C" fn(&mut Context, StrokeCap) -> Status,
    pub bl_context_set_stroke_join: extern "C" fn(&mut Context, StrokeJoin) -> Status,
    pub bl_context_set_stroke_miter_limit: extern "C" fn(&mut Context, f64) -> Status,
    pub bl_context_fill_all_rgba32: extern "C" fn(&mut Context, u32) -> Status,
    pub bl_context_fill_path_d_rgba32: extern "C" fn(&mut Context, &Point, &Path, u32) -> Status,
    pub bl_context_fill_path_d_ext: extern "C" fn(&mut Context, &Point, &Path, &Style) -> Status,
    pub bl_context_stroke_path_d_rgba32: extern "C" fn(&mut Context, &Point, &Path, u32) -> Status,
    pub bl_context_stroke_path_d_ext: extern "C" fn(&mut Context, &Point, &Path, &Style) -> Status,
    pub bl_context_blit_image_d: extern "C" fn(&mut Context, &Point, &Image, Option<&[i32; 4]>) -> Status,
}

pub fn argb32([r, g, b, a]: Rgba) -> u32 {
    u32::from_be_bytes([a, r, g, b])
}

/// A context with the image that it draws on. Nothing else can reach that image while worker threads write to it.
pub struct Canvas {
    pub context: Context,
    surface: Image,
}

impl Functions {
    pub fn load(file: &std::path::Path) -> Result<Self> {
        Self::open(file).map_err(|error| format!("cannot load Blend2D 0.21: {error}").into())
    }

    /// # Safety
    ///
    /// If `initialise` succeeds, it must have made the core an object of this kind.
    unsafe fn object<Kind>(&self, initialise: impl FnOnce(*mut Core) -> Status) -> Result<Object<Kind>> {
        let mut core = Core::uninit();
        initialise(&mut core).check()?;
        Ok(Object { core, reset: self.bl_object_reset, kind: PhantomData })
    }

    fn image_data(&self, image: &Image) -> Result<ImageData> {
        let mut data = MaybeUninit::uninit();
        (self.bl_image_get_data)(image, &mut data).check()?;
        // SAFETY: the call succeeded, and so set every field.
        Ok(unsafe { data.assume_init() })
    }

    /// A square image of premultiplied pixels.
    pub fn image(&self, side: u16, pixels: &[Rgba]) -> Result<Image> {
        assert_eq!(pixels.len(), usize::from(side).pow(2));
        // SAFETY: this initialises an image.
        let image =
            unsafe { self.object(|core| (self.bl_image_init_as)(core, side.into(), side.into(), BL_FORMAT_PRGB32)) }?;
        for (row, source) in self.image_data(&image)?.rows().zip(pixels.chunks(side.into())) {
            let words: Vec<_> = source.iter().copied().map(argb32).collect();
            // SAFETY: the row has `side` words too, and nothing else refers to the new image.
            unsafe { row.cast::<u32>().copy_from_nonoverlapping(words.as_ptr(), words.len()) };
        }
        Ok(image)
    }

    pub fn canvas(&self, side: u16, threads: u16) -> Result<Canvas> {
        let mut surface = self.image(side, &vec![Rgba::default(); usize::from(side).pow(2)])?;
        // A count of 1 would queue the commands for the calling thread. With 0 it runs them at once.
        let info =
            ContextCreateInfo { thread_count: if threads == 1 { 0 } else { threads.into() }, ..Default::default() };
        // SAFETY: this initialises a context.
        let context = unsafe { self.object(|core| (self.bl_context_init_as)(core, &mut surface, &info)) }?;
        Ok(Canvas { context, surface })
    }

    pub fn path(&self) -> Result<Path> {
        // SAFETY: this initialises a path.
        unsafe { self.object(|core| (self.bl_path_init)(core)) }
    }

    pub fn gradient(
        &self,
        kind: GradientType,
        values: &[f64; 6],
        stops: &[GradientStop],
        transform: &Matrix,
    ) -> Result<Style> {
        // SAFETY: this initialises a gradient. No type has more than six values, and the count is the slice's.
        unsafe {
            self.object(|core| {
                (self.bl_gradient_init_as)(
                    core,
                    kind,
                    values,
                    BL_EXTEND_MODE_PAD,
                    stops.as_ptr(),
                    stops.len(),
                    transform,
                )
            })
        }
    }

    pub fn pattern(&self, image: &Image, transform: &Matrix) -> Result<Style> {
        // SAFETY: this initialises a pattern. A null area means the whole image.
        unsafe { self.object(|core| (self.bl_pattern_init_as)(core, image, null(), BL_EXTEND_MODE_REPEAT, transform)) }
    }

    /// Waits for every command.
    pub fn finish(&self, canvas: &mut Canvas) -> Result {
        (self.bl_context_flush)(&mut canvas.context, BL_CONTEXT_FLUSH_SYNC).check()
    }

    pub fn read_pixels(&self, canvas: &mut Canvas) -> Result<Vec<Rgba>> {
        self.finish(canvas)?;
        let data = self.image_data(&canvas.surface)?;
        // SAFETY: `image` initialised the rows, and the context is idle for as long as the canvas is borrowed.
        let words = data.rows().flat_map(|row| unsafe { &*row });
        Ok(words.map(|word| word.to_be_bytes()).map(|[a, r, g, b]| [r, g, b, a]).collect())
    }
}
