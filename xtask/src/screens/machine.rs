//! An emulated PC with a virtio-gpu screen. It boots Debian's kernel into a shell on its serial line.

use super::child::{Child, patiently};
use super::shot::{SIZE, Shot};
use crate::install::{Entry, Place};
use crate::process::{Result, output, run, target_folder};
use std::fs;
use std::io::Write;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::Command;

const BUSYBOX: &str = "/bin/busybox";

pub struct Machine {
    pub shell: Child,
    monitor: UnixStream,
    screendump: PathBuf,
}

/// Unpacks the kernel's package, once. Installing it would change how this machine boots.
fn kernel_folder() -> Result<PathBuf> {
    let folder = target_folder().join("kernel");
    if !folder.is_dir() {
        let partial = target_folder().join("kernel-partial");
        let _ = fs::remove_dir_all(&partial);
        fs::create_dir_all(&partial)?;
        let listing = output("apt-cache", &["depends", "linux-image-amd64"]).unwrap_or_default();
        let package = listing.lines().find_map(|line| line.trim().strip_prefix("Depends: "));
        let package = package.ok_or("apt does not know Debian's linux-image-amd64: run `apt-get update`")?;
        run(Command::new("apt-get").args(["download", "-qq", package]).current_dir(&partial))?;
        run(Command::new("sh").args(["-c", "dpkg-deb -x *.deb . && rm *.deb"]).current_dir(&partial))?;
        fs::rename(partial, &folder)?;
    }
    Ok(folder)
}

/// The kernel's image, and the modules that drive the screen in the order in which they load.
fn kernel() -> Result<(PathBuf, Vec<PathBuf>)> {
    let folder = kernel_folder()?;
    let top = [folder.join("usr"), folder.clone()].into_iter().find(|top| top.join("lib/modules").is_dir());
    let top = top.ok_or("the kernel has no modules")?;
    let version = top.join("lib/modules").read_dir()?.next().ok_or("the kernel has no modules")??.file_name();
    let (top, version) = (top.to_string_lossy(), version.to_string_lossy());
    output("/sbin/depmod", &["-b", &top, &version]).ok_or("depmod failed: install Debian's kmod")?;
    let listing = output("/sbin/modprobe", &["-d", &top, "-S", &version, "-a", "-D", "virtio_pci", "virtio-gpu"]);
    let listing = listing.ok_or("the kernel has no virtio-gpu")?;
    let modules = listing.lines().filter_map(|line| line.strip_prefix("insmod ")).map(|path| path.trim().into());
    Ok((folder.join(format!("boot/vmlinuz-{version}")), modules.collect()))
}

/// Packs a shell, the modules, and `program` with its libraries, each under the path that it has here.
fn pack(program: &Path, modules: &[PathBuf], folder: &Path) -> Result<PathBuf> {
    let tree = folder.join("tree");
    let listing = output("ldd", &[&program.to_string_lossy()]).ok_or("ldd cannot read the program")?;
    let libraries =
        listing.lines().filter_map(|line| Some(PathBuf::from(line[line.find('/')?..].rsplit_once(" (")?.0)));
    output(BUSYBOX, &["true"]).ok_or("busybox is missing: install Debian's busybox-static")?;
    for file in libraries.chain(modules.iter().cloned()).chain([BUSYBOX.into()]) {
        Entry::Copy(file.clone()).put(&Place::new(&file, Some(&tree))?.staged)?;
    }
    Entry::Copy(program.into()).put(&tree.join("bin/show"))?;

    // A module that two others need is listed twice, and refused the second time.
    let loads: String = modules.iter().map(|module| format!("insmod '{}' 2> /dev/null\n", module.display())).collect();
    let script = format!(
        "#!{BUSYBOX} sh\n{BUSYBOX} --install -s /bin\nmkdir -p /dev /proc /sys\n\
         mount -t devtmpfs none /dev\nmount -t proc none /proc\nmount -t sysfs none /sys\n\
         {loads}stty -echo\necho booted\nwhile true; do read -r line && eval \"$line\"; done\n"
    );
    Entry::Text(script).put(&tree.join("init"))?;
    let pack = format!("chmod +x init && find . | {BUSYBOX} cpio -o -H newc > ../initramfs 2> /dev/null");
    run(Command::new("sh").args(["-c", &pack]).current_dir(&tree))?;
    Ok(folder.join("initramfs"))
}

impl Machine {
    /// In the machine, `program` is called `show`.
    pub fn boot(program: &Path, folder: &Path) -> Result<Self> {
        let (image, modules) = kernel()?;
        let initramfs = pack(program, &modules, folder)?;
        let socket = folder.join("monitor");
        let mut qemu = Command::new("qemu-system-x86_64");
        qemu.args(["-nodefaults", "-no-reboot", "-m", "1024", "-display", "none", "-serial", "stdio"]);
        qemu.args(["-device", &format!("virtio-gpu-pci,xres={},yres={}", SIZE.0, SIZE.1)]);
        qemu.args(["-monitor", &format!("unix:{},server=on,wait=off", socket.display())]);
        qemu.args(["-append", "console=ttyS0 quiet panic=-1"]).arg("-kernel").arg(image).arg("-initrd").arg(initramfs);
        let mut shell = Child::start(&mut qemu, "qemu-system-x86")?;
        shell.hear("booted")?;
        Ok(Self { shell, monitor: UnixStream::connect(socket)?, screendump: folder.join("screen.ppm") })
    }

    pub fn screenshot(&mut self) -> Result<Shot> {
        let _ = fs::remove_file(&self.screendump);
        writeln!(self.monitor, "screendump {}", self.screendump.display())?;
        // The monitor's answers are of no interest, but it would stall once they had filled the socket.
        self.monitor.set_nonblocking(true)?;
        let _ = std::io::copy(&mut self.monitor, &mut std::io::sink());
        self.monitor.set_nonblocking(false)?;
        patiently(|| Shot::from_ppm(&fs::read(&self.screendump)?))
    }
}
