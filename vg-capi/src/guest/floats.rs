//! The floating-point environment: traps, the rounding mode and the flushing of tiny numbers.
//!
//! No number may interrupt OpenVG (section 3.3 of the specification), and the engine's arithmetic counts on rounding
//! to nearest. So each call runs in the default environment, and threads that it starts inherit that.

/// Runs `body` in the default environment, and leaves the program's as it was. `body` must not unwind.
#[inline(always)]
pub(super) fn in_default_environment<T>(body: impl FnOnce() -> T) -> T {
    let found = register::read();
    let is_default = found & register::CONTROL == register::DEFAULT;
    if !is_default {
        register::write(found & !register::CONTROL | register::DEFAULT);
    }
    let result = apart(body);
    if !is_default {
        register::write(found);
    }
    result
}

/// Arithmetic that was inlined could be moved to before the environment changes.
#[inline(never)]
fn apart<T>(body: impl FnOnce() -> T) -> T {
    body()
}

/// MXCSR. The x87 unit, which has settings of its own, is not used.
#[cfg(any(target_arch = "x86_64", all(target_arch = "x86", target_feature = "sse")))]
mod register {
    use std::arch::asm;

    /// All but the six flags that record exceptions.
    pub(super) const CONTROL: u32 = 0xffc0;
    /// Every exception masked.
    pub(super) const DEFAULT: u32 = 0x1f80;

    #[inline(always)]
    pub(super) fn read() -> u32 {
        let mut value = 0;
        // SAFETY: it writes four bytes to `value`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut value, options(nostack, preserves_flags)) };
        value
    }

    #[inline(always)]
    pub(super) fn write(value: u32) {
        // SAFETY: the value is the default, or is the program's own and no arithmetic follows before returning to it.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const value, options(nostack)) };
    }
}

/// FPCR, all of whose settings are off by default.
#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub(super) const CONTROL: u64 = u64::MAX;
    pub(super) const DEFAULT: u64 = 0;

    #[inline(always)]
    pub(super) fn read() -> u64 {
        let value;
        // SAFETY: it only reads the register.
        unsafe { asm!("mrs {}, fpcr", out(reg) value, options(nostack, preserves_flags)) };
        value
    }

    #[inline(always)]
    pub(super) fn write(value: u64) {
        // SAFETY: the value is the default, or is the program's own and no arithmetic follows before returning to it.
        unsafe { asm!("msr fpcr, {}", in(reg) value, options(nostack)) };
    }
}

/// FPSCR.
#[cfg(all(target_arch = "arm", target_abi = "eabihf"))]
mod register {
    use std::arch::asm;

    /// The default NaN, flushing, the rounding mode and the traps.
    pub(super) const CONTROL: u32 = 0x03c0_9f00;
    pub(super) const DEFAULT: u32 = 0;

    #[inline(always)]
    pub(super) fn read() -> u32 {
        let value;
        // SAFETY: it only reads the register.
        unsafe { asm!("vmrs {}, fpscr", out(reg) value, options(nostack, preserves_flags)) };
        value
    }

    #[inline(always)]
    pub(super) fn write(value: u32) {
        // SAFETY: the value is the default, or is the program's own and no arithmetic follows before returning to it.
        unsafe { asm!("vmsr fpscr, {}", in(reg) value, options(nostack)) };
    }
}

/// On other processors the environment is left alone.
#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "x86", target_feature = "sse"),
    target_arch = "aarch64",
    all(target_arch = "arm", target_abi = "eabihf")
)))]
mod register {
    pub(super) const CONTROL: u32 = 0;
    pub(super) const DEFAULT: u32 = 0;

    pub(super) fn read() -> u32 {
        DEFAULT
    }

    pub(super) fn write(_: u32) {}
}
