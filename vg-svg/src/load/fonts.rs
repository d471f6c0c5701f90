//! The system's fonts, which are looked for when text first needs one.

use crate::warnings::warn;
use std::sync::{Arc, LazyLock};
use usvg::fontdb::{Database, Family};
use usvg::{Font, FontData, FontFamily, FontKey, FontResolver, FontdbResolver};

/// For text that names no font. No font has this name, so it gets the serif one.
pub(super) const DEFAULT_FAMILY: &str = "serif";

static DATABASE: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut database = Database::new();
    database.load_system_fonts();
    // The system's settings may name fonts that it does not have.
    let installed = |family: Family<'_>, usual: &[&str]| {
        let any = family_names(&database);
        let mut names = [database.family_name(&family)].into_iter().chain(usual.iter().copied()).chain(any);
        names.find_map(|name| spelling(&database, name)).unwrap_or_default().to_owned()
    };
    let serif = installed(Family::Serif, &["Times New Roman", "Liberation Serif", "DejaVu Serif", "Noto Serif"]);
    let sans = installed(Family::SansSerif, &["Arial", "Liberation Sans", "DejaVu Sans", "Noto Sans"]);
    let mono = installed(Family::Monospace, &["Courier New", "Liberation Mono", "DejaVu Sans Mono", "Noto Sans Mono"]);
    database.set_serif_family(serif);
    database.set_sans_serif_family(sans);
    database.set_monospace_family(mono);
    Arc::new(database)
});

static RESOLVER: LazyLock<FontdbResolver> = LazyLock::new(|| FontdbResolver::new(|| DATABASE.clone()));

fn family_names(database: &Database) -> impl Iterator<Item = &str> {
    database.faces().flat_map(|face| &face.families).map(|(name, _)| name.as_str())
}

/// How the database spells a family, if it has it. CSS ignores the case of a family's name.
fn spelling<'a>(database: &'a Database, family: &str) -> Option<&'a str> {
    family_names(database).find(|name| name.eq_ignore_ascii_case(family))
}

/// Selects as usvg does, and names each font that was wanted and is missing.
pub(super) struct SystemFonts;

impl FontResolver for SystemFonts {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        let selected = RESOLVER.select_font(font);
        let outcome = if selected.is_some() { "another is used" } else { "nor is any other, so the text is left out" };
        for family in font.families() {
            match family {
                FontFamily::Named(name) if name != DEFAULT_FAMILY && spelling(&DATABASE, name) != Some(name) => {
                    match spelling(&DATABASE, name) {
                        Some(right) => warn(format_args!("the font {name:?} is installed as {right:?}; {outcome}")),
                        None => warn(format_args!("the font {name:?} is not installed; {outcome}")),
                    }
                }
                _ if selected.is_none() => warn(format_args!("the font {family} is not installed; {outcome}")),
                _ => break,
            }
        }
        selected
    }

    fn select_fallback(&self, character: char, font: &Font, used: &[FontKey]) -> Option<FontKey> {
        RESOLVER.select_fallback(character, font, used)
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        RESOLVER.load(key)
    }
}
