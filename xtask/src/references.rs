//! Keeps the conformance scenes' reference images in step with the oracle.

pub fn regenerate() -> crate::process::Result {
    let changed = conformance::regenerate_references()?;
    changed.iter().for_each(|file| println!("{}", file.display()));
    println!("{} files changed", changed.len());
    Ok(())
}
