//! The limits, and the errors.

/// The most triangles that one draw may be tessellated into.
pub const MAX_TRIANGLES: u64 = 1 << 27;

/// The most bytes that a surface's open layers may take.
pub const MAX_LAYER_BYTES: u64 = 4 << 30;

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

/// Why the GPU could not do something.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system has no adapter that wgpu can use.
    #[error("no graphics adapter was found ({0}); on Debian, mesa-vulkan-drivers has one that needs no hardware")]
    NoAdapter(String),
    /// The device is gone, and every surface on it.
    #[error("the device was lost")]
    Lost,
    /// The device refused a request, or ran out of memory.
    #[error("the device failed: {0}")]
    Device(String),
    /// A surface's side is zero or above this limit of the device.
    #[error("this device limits a surface's sides to 1 to {0} pixels")]
    Side(u32),
    /// The patches and images of one draw take more than this many bytes.
    #[error("this device limits the paths and images of a draw to {} MiB", .0 >> 20)]
    TooMuchData(u64),
    /// A draw needs more than [`MAX_TRIANGLES`].
    #[error("a draw is limited to {MAX_TRIANGLES} triangles")]
    TooManyTriangles,
    /// The open layers need more than [`MAX_LAYER_BYTES`].
    #[error("a surface's open layers are limited to {} MiB", MAX_LAYER_BYTES >> 20)]
    TooManyLayers,
    /// An argument cannot be used. The text says why.
    #[error("{0}")]
    Unsuitable(&'static str),
    /// A path could not be dashed or stroked.
    #[error(transparent)]
    Stroke(#[from] vg_stroke::StrokeError),
    /// Pixels could not be converted.
    #[error(transparent)]
    Image(#[from] vg_image::ImageError),
}
