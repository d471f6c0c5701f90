//! How this crate fails.

/// The outcome of anything here that can fail. The error is for people to read.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
