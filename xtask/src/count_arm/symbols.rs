//! Whose code lies at an address of the emulated program.

use crate::process::{Result, output};
use std::ops::Range;
use std::path::{Path, PathBuf};

struct Mapping {
    addresses: Range<u64>,
    file: PathBuf,
}

struct Function {
    /// Relative to the library's first mapping.
    addresses: Range<u64>,
    name: String,
}

pub struct Symbols {
    guest: PathBuf,
    library: PathBuf,
    /// In the order of their addresses.
    mappings: Vec<Mapping>,
    /// The library's, in the order of their addresses.
    functions: Vec<Function>,
}

pub fn hexadecimal(digits: &str) -> Option<u64> {
    u64::from_str_radix(digits, 16).ok()
}

impl Mapping {
    /// From `START-END PERMISSIONS OFFSET DEVICE INODE FILE`, if there is a file.
    fn parse(line: &str) -> Option<Self> {
        let (start, end) = line.split(' ').next()?.split_once('-')?;
        let file = &line[line.find('/')?..];
        Some(Self { addresses: hexadecimal(start)?..hexadecimal(end)?, file: file.into() })
    }
}

impl Function {
    /// From nm's `ADDRESS SIZE TYPE NAME`, if the type is that of code.
    fn parse(line: &str) -> Option<Self> {
        let mut fields = line.splitn(4, ' ');
        let start = hexadecimal(fields.next()?)?;
        let size = hexadecimal(fields.next()?)?;
        let is_code = matches!(fields.next()?, "t" | "T" | "w" | "W");
        let name = fields.next()?;
        is_code.then(|| Self { addresses: start..start + size, name: name.into() })
    }
}

impl Symbols {
    /// Both paths must be canonical, as those of mappings are.
    pub fn new(nm: &str, guest: &Path, library: &Path) -> Result<Self> {
        let arguments = ["--defined-only", "--numeric-sort", "--print-size", "--demangle", &library.to_string_lossy()];
        let listing = output(nm, &arguments).ok_or(format!("{nm} cannot read {}", library.display()))?;
        let functions = listing.lines().filter_map(Function::parse).collect();
        Ok(Self { guest: guest.into(), library: library.into(), mappings: Vec::new(), functions })
    }

    /// Takes the next line of `/proc/self/maps`.
    pub fn add_mapping(&mut self, line: &str) {
        self.mappings.extend(Mapping::parse(line));
    }

    /// The library's function at an address. Elsewhere, as in libc or the library's PLT stubs, it is the file's name.
    /// `None` is the guest's own code.
    pub fn name(&self, address: u64) -> Option<&str> {
        let Some(mapping) = self.mappings.iter().find(|mapping| mapping.addresses.contains(&address)) else {
            return Some("(no file)");
        };
        if mapping.file == self.guest {
            return None;
        }
        let function = if mapping.file == self.library { self.function(address) } else { None };
        Some(function.or_else(|| mapping.file.file_name()?.to_str()).unwrap_or("(unnamed file)"))
    }

    fn function(&self, address: u64) -> Option<&str> {
        // A shared library is linked at address 0, so its first mapping's start is what was added to every symbol.
        let base = self.mappings.iter().find(|mapping| mapping.file == self.library)?.addresses.start;
        let relative = address - base;
        let started = self.functions.partition_point(|function| function.addresses.start <= relative);
        let function = self.functions[..started].last()?;
        function.addresses.contains(&relative).then_some(&function.name)
    }
}
