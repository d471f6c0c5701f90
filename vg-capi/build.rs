//! Names the shared library for the dynamic linker.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        // Worker threads and the hooks for a thread's end run the library's code, so it must never be unmapped.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
        // A program may define functions of the library's names. The library's own references must not go to those.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-Bsymbolic-functions");
        // A soname would keep programs from running out of `target`, where no file has that name. Installing sets one.
        println!("cargo::rerun-if-env-changed=VG_SONAME");
        if let Ok(name) = std::env::var("VG_SONAME") {
            println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,{name}");
        }
    }
}
