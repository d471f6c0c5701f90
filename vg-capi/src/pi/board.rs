//! Which Raspberry Pi this is, from the device tree. Another machine answers as the first model A would.

use super::call::call;
use std::ffi::{c_int, c_uint};

const DEVICE_TREE: &str = "/proc/device-tree";

/// `BCM_HOST_PROCESSOR_BCM2711`.
const PI_4_PROCESSOR: c_int = 3;

/// The board's revision code. With bit 23 set, it has the model in bits 4 to 11 and the processor in bits 12 to 15.
/// Without, it is a serial number of the early boards, which all have the first processor.
#[derive(Clone, Copy)]
struct Revision(u32);

impl Revision {
    fn read() -> Self {
        let from_cpuinfo = || {
            let text = std::fs::read_to_string("/proc/cpuinfo").ok()?;
            let line = text.lines().find(|line| line.starts_with("Revision"))?;
            u32::from_str_radix(line.split_once(':')?.1.trim(), 16).ok()
        };
        Self(cell("system/linux,revision", 0).or_else(from_cpuinfo).unwrap_or(0))
    }

    fn has_fields(self) -> bool {
        self.0 & 1 << 23 != 0
    }

    /// A `BCM_HOST_BOARD_TYPE_*`.
    fn model(self) -> c_int {
        if self.has_fields() {
            return (self.0 >> 4 & 0xff) as c_int;
        }
        // The highest byte tells of overvolting.
        match self.0 & 0xff_ffff {
            0x02..=0x06 | 0x0d..=0x0f => 1, // B
            0x12 | 0x15 => 2,               // A+
            0x10 | 0x13 => 3,               // B+
            0x11 | 0x14 => 6,               // Compute Module
            _ => 0,                         // A
        }
    }

    /// A `BCM_HOST_PROCESSOR_*`.
    fn processor(self) -> c_int {
        if self.has_fields() { (self.0 >> 12 & 0xf) as c_int } else { 0 }
    }
}

/// One of the big-endian words of a property.
fn cell(property: &str, index: usize) -> Option<u32> {
    let bytes = std::fs::read(format!("{DEVICE_TREE}/{property}")).ok()?;
    bytes.as_chunks().0.get(index).copied().map(u32::from_be_bytes)
}

/// The address and size of the peripherals. Where addresses have two cells, the first is zero.
fn peripherals() -> Option<(u32, u32)> {
    let address_cell = if cell("soc/ranges", 1)? == 0 { 2 } else { 1 };
    cell("soc/ranges", address_cell).zip(cell("soc/ranges", address_cell + 1))
}

/// Whether one of the `nodes` is turned on.
fn is_enabled(nodes: &[&str]) -> bool {
    nodes
        .iter()
        .any(|node| std::fs::read(format!("{DEVICE_TREE}/{node}/status")).is_ok_and(|text| text.starts_with(b"okay")))
}

/// Whether the open 3D driver runs, with the screen driven through the firmware or else not.
fn has_open_driver(through_firmware: bool) -> bool {
    let has_3d = is_enabled(&["soc/v3d@7ec00000", "v3dbus/v3d@7ec04000", "axi/v3d@2000000"]);
    has_3d && is_enabled(&["soc/firmwarekms@7e600000", "soc/firmwarekms@7d503000"]) == through_firmware
}

#[unsafe(no_mangle)]
extern "C" fn bcm_host_get_model_type() -> c_int {
    call(0, || Ok(Revision::read().model()))
}

#[unsafe(no_mangle)]
extern "C" fn bcm_host_get_processor_id() -> c_int {
    call(0, || Ok(Revision::read().processor()))
}

#[unsafe(no_mangle)]
extern "C" fn bcm_host_is_model_pi4() -> c_int {
    (bcm_host_get_processor_id() == PI_4_PROCESSOR).into()
}

#[unsafe(no_mangle)]
extern "C" fn bcm_host_is_fkms_active() -> c_int {
    call(0, || Ok(has_open_driver(true).into()))
}

#[unsafe(no_mangle)]
extern "C" fn bcm_host_is_kms_active() -> c_int {
    call(0, || Ok(has_open_driver(false).into()))
}

#[unsafe(no_mangle)]
extern "C" fn bcm_host_get_peripheral_address() -> c_uint {
    call(0, || Ok(peripherals().map_or(0x2000_0000, |(address, _)| address)))
}

#[unsafe(no_mangle)]
extern "C" fn bcm_host_get_peripheral_size() -> c_uint {
    call(0, || Ok(peripherals().map_or(0x0100_0000, |(_, size)| size)))
}

#[unsafe(no_mangle)]
extern "C" fn bcm_host_get_sdram_address() -> c_uint {
    call(0, || Ok(cell("axi/vc_mem/reg", 2).unwrap_or(0x4000_0000)))
}
