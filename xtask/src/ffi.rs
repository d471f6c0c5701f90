//! Safe calls into C libraries that are loaded at run time. This is the task runner's only unsafe code.
//!
//! Everything here rests on one thing that cannot be checked: the file that the user names is the library it is said
//! to be, so that its functions have the signatures and the behaviour that its headers give. A library is never
//! unloaded, so its function pointers stay valid.

#![allow(unsafe_code, reason = "C functions can be called in no other way")]

#[cfg(feature = "bench")]
pub mod blend2d;
pub mod openvg;

use crate::process::Result;
use std::path::Path;

struct Library(&'static libloading::Library);

impl Library {
    fn open(file: &Path) -> Result<Self> {
        // The loader would look for a bare name in the system's folders, not in the current one.
        let file = std::path::absolute(file)?;
        // SAFETY: neither library's initialisers ask anything of the caller.
        let library = unsafe { libloading::Library::new(file) }?;
        Ok(Self(Box::leak(Box::new(library))))
    }

    /// # Safety
    ///
    /// `F` must be a pointer to a function with the signature that the library gives `name`.
    unsafe fn function<F: Copy>(&self, name: &str) -> Result<F> {
        // SAFETY: the caller vouches for the type.
        Ok(*unsafe { self.0.get::<F>(name.as_bytes()) }?)
    }
}

/// Defines `Functions`, whose fields are a library's functions of the same names, and `Functions::open`.
///
/// A function's type may leave out `unsafe` only if no values of its arguments can do harm.
macro_rules! functions {
    ($($visibility:vis $name:ident: $signature:ty,)*) => {
        #[allow(non_snake_case, reason = "the names are the library's")]
        pub struct Functions {
            $($visibility $name: $signature,)*
        }

        impl Functions {
            fn open(file: &std::path::Path) -> crate::process::Result<Self> {
                let library = super::Library::open(file)?;
                // SAFETY: each signature is the one in the library's header.
                Ok(unsafe { Self { $($name: library.function(stringify!($name))?,)* } })
            }
        }
    };
}
use functions;
