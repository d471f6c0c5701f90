//! The crate's only unsafe code: mapping memory that a device or a server shares, and asking a framebuffer its layout.

#![allow(unsafe_code)]

use memmap2::{MmapMut, MmapOptions};
use std::fs::File;
use std::io;

/// Maps part of a device, or of a file that only this process and a display server have.
pub(crate) fn map(file: &File, offset: u64, length: usize) -> io::Result<MmapMut> {
    // SAFETY: a mapping is unsound if the file shrinks, or others write to it. Devices keep their size, shared files
    // are sealed against shrinking, and servers and KMS only read. The console can write to a framebuffer, but what is
    // read from there is only ever copied as bytes, of which any value is valid.
    unsafe { MmapOptions::new().offset(offset).len(length).map_mut(file) }
}

#[cfg(target_os = "linux")]
pub(crate) mod framebuffer {
    //! The two structures of `linux/fb.h` that describe a screen.

    use std::ffi::c_ulong;
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;

    #[derive(Clone, Copy, Default)]
    #[repr(C)]
    pub(crate) struct Bitfield {
        pub(crate) offset: u32,
        pub(crate) length: u32,
        is_reversed: u32,
    }

    /// `fb_var_screeninfo`.
    #[derive(Default)]
    #[repr(C)]
    pub(crate) struct Variable {
        pub(crate) size: [u32; 2],
        virtual_size: [u32; 2],
        pub(crate) panning: [u32; 2],
        pub(crate) bits_per_pixel: u32,
        grayscale: u32,
        /// Red, green, blue and alpha.
        pub(crate) channels: [Bitfield; 4],
        timings_and_reserved: [u32; 20],
    }

    /// `fb_fix_screeninfo`.
    #[derive(Default)]
    #[repr(C)]
    pub(crate) struct Fixed {
        name: [u8; 16],
        memory_address: c_ulong,
        pub(crate) memory_length: u32,
        kind: [u32; 2],
        pub(crate) visual: u32,
        panning_steps: [u16; 3],
        pub(crate) line_length: u32,
        registers_address: c_ulong,
        registers_length: u32,
        accelerator: u32,
        capabilities_and_reserved: [u16; 3],
    }

    const _: () = assert!(size_of::<Variable>() == 160);
    const _: () = assert!(size_of::<Fixed>() == if size_of::<c_ulong>() == 8 { 80 } else { 68 });

    nix::ioctl_read_bad!(get_variable, 0x4600, Variable);
    nix::ioctl_read_bad!(get_fixed, 0x4602, Fixed);

    pub(crate) fn describe(device: &File) -> io::Result<(Variable, Fixed)> {
        let mut variable = Variable::default();
        let mut fixed = Fixed::default();
        // SAFETY: each request writes one structure of the layout above, and any bytes are valid in those.
        unsafe {
            get_variable(device.as_raw_fd(), &mut variable)?;
            get_fixed(device.as_raw_fd(), &mut fixed)?;
        }
        Ok((variable, fixed))
    }
}
