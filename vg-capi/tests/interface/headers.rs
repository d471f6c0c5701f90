//! Generates the C headers from the crate's `pub` items. `cargo xtask headers` writes them; the test compares.

use libtest_mimic::Failed;
use quote::ToTokens;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use syn::{Attribute, Expr, FnArg, Item, Lit, Meta, ReturnType, Type, Visibility};

struct Header {
    path: &'static str,
    /// The module, with all below it.
    module: &'static str,
    /// The same as in Khronos' header, so that only one of the two takes effect.
    guard: &'static str,
    includes: &'static [&'static str],
    /// Macros that programs use to declare functions of their own. All expand to nothing here.
    decorations: &'static [&'static str],
    /// Whatever else Khronos' header defines that has no form in Rust.
    preamble: &'static str,
}

const HEADERS: [Header; 6] = [
    Header {
        path: "VG/vgplatform.h",
        module: "platform",
        guard: "_VGPLATFORM_H",
        includes: &["stdint.h"],
        decorations: &["VG_API_CALL", "VG_API_ENTRY", "VG_API_EXIT", "VGU_API_CALL", "VGU_API_ENTRY", "VGU_API_EXIT"],
        preamble: "",
    },
    Header {
        path: "VG/openvg.h",
        module: "vg",
        guard: "_OPENVG_H",
        includes: &["VG/vgplatform.h"],
        decorations: &[],
        preamble: "",
    },
    Header {
        path: "VG/vgu.h",
        module: "vgu",
        guard: "_VGU_H",
        includes: &["VG/openvg.h"],
        decorations: &[],
        preamble: "",
    },
    Header {
        path: "VG/vgext.h",
        module: "ext",
        guard: "_VGEXT_H",
        includes: &["VG/openvg.h", "VG/vgu.h"],
        decorations: &[],
        preamble: "#ifndef VG_API_ENTRYP\n#define VG_API_ENTRYP VG_API_ENTRY *\n#endif\n\
                   #ifndef VGU_API_ENTRYP\n#define VGU_API_ENTRYP VGU_API_ENTRY *\n#endif",
    },
    Header {
        path: "EGL/egl.h",
        module: "egl",
        guard: "__egl_h_",
        includes: &["EGL/eglplatform.h"],
        decorations: &[],
        preamble: "#ifndef EGL_EGL_PROTOTYPES\n#define EGL_EGL_PROTOTYPES 1\n#endif",
    },
    Header {
        path: "EGL/eglext.h",
        module: "eglext",
        guard: "__eglext_h_",
        includes: &["EGL/egl.h"],
        decorations: &[],
        preamble: "",
    },
];

/// `EGL/eglplatform.h` defines these. It is written by hand, since the Raspberry Pi kit has another in its place.
fn is_platform_type(name: &str) -> bool {
    name == "EGLint" || name.contains("Native")
}

/// Khronos' name for the enumerator that makes an enumeration 32 bits wide: `VGPathAbsRel` has
/// `VG_PATH_ABS_REL_FORCE_SIZE`.
fn force_size(enumeration: &str) -> String {
    let prefix = if enumeration.starts_with("VGU") { "VGU" } else { "VG" };
    let mut name = String::from(prefix);
    let mut is_word_start = true;
    for letter in enumeration[prefix.len()..].chars() {
        if name == prefix || (is_word_start && letter.is_uppercase()) {
            name.push('_');
        }
        name.push(letter.to_ascii_uppercase());
        is_word_start = letter.is_lowercase();
    }
    name + "_FORCE_SIZE"
}

pub fn crate_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn items(module: &str) -> Vec<Item> {
    let base = crate_root().join("src").join(module);
    let mut files: Vec<PathBuf> =
        std::fs::read_dir(&base).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files.push(base.with_extension("rs"));
    files.iter().flat_map(|file| syn::parse_file(&std::fs::read_to_string(file).unwrap()).unwrap().items).collect()
}

/// `name` declared with type `ty`, in C.
fn declare(ty: &Type, name: &str) -> String {
    if let Type::Ptr(pointer) = ty {
        return format!(
            "{}{}",
            if pointer.const_token.is_some() { "const " } else { "" },
            declare(&pointer.elem, &format!("*{name}"))
        );
    }
    let rust = ty.to_token_stream().to_string();
    let c = match rust.as_str() {
        "f32" => "float",
        "i8" => "int8_t",
        "u8" => "uint8_t",
        "i16" => "int16_t",
        "i32" => "int32_t",
        "u32" => "uint32_t",
        "c_void" => "void",
        "c_char" => "char",
        "c_int" => "int",
        "c_uint" => "unsigned int",
        "c_ulong" => "unsigned long",
        "Option < extern \"C\" fn () >" => return format!("void (*{name})(void)"),
        alias => alias,
    };
    format!("{c} {name}")
}

fn comment(attributes: &[Attribute]) -> String {
    let line = |attribute: &Attribute| match &attribute.meta {
        Meta::NameValue(pair) => match &pair.value {
            Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text.value().replace(['`', '[', ']'], "")),
            _ => None,
        },
        _ => None,
    };
    let lines: Vec<_> = attributes.iter().filter_map(line).collect();
    if lines.is_empty() { String::new() } else { format!("/*{} */\n", lines.join("\n  ")) }
}

fn text(tokens: &impl ToTokens) -> String {
    tokens.to_token_stream().to_string()
}

fn render(header: &Header) -> String {
    let (items, public) = (items(header.module), |visibility: &Visibility| matches!(visibility, Visibility::Public(_)));
    let constants: Vec<_> = items
        .iter()
        .filter_map(|item| if let Item::Const(c) = item { Some(c).filter(|c| public(&c.vis)) } else { None })
        .collect();
    let (mut types, mut functions, mut enumerations) = (String::new(), String::new(), Vec::new());
    let mut pointers = String::new();
    for item in &items {
        match item {
            Item::Type(alias) if public(&alias.vis) && text(&alias.ty) == "VGenum" => {
                types += "\ntypedef enum {\n";
                for constant in constants.iter().filter(|constant| alias.ident == text(&constant.ty)) {
                    writeln!(types, "    {} = {},", constant.ident, text(&constant.expr)).unwrap();
                }
                writeln!(types, "    {} = VG_MAX_ENUM,", force_size(&alias.ident.to_string())).unwrap();
                writeln!(types, "    {0}_IS_32_BITS = VG_MAX_ENUM\n}} {0};", alias.ident).unwrap();
                enumerations.push(alias.ident.to_string());
            }
            Item::Type(alias) if is_platform_type(&alias.ident.to_string()) => {}
            Item::Type(alias) if public(&alias.vis) && alias.ident != "VGenum" => {
                writeln!(types, "{}typedef {};", comment(&alias.attrs), declare(&alias.ty, &alias.ident.to_string()))
                    .unwrap();
            }
            Item::Fn(function) if public(&function.vis) && function.sig.abi.is_some() => {
                let parameter = |argument: &FnArg| match argument {
                    FnArg::Typed(typed) => declare(&typed.ty, text(&typed.pat).trim_start_matches('_')),
                    FnArg::Receiver(_) => unreachable!("C functions have no self"),
                };
                let parameters = function.sig.inputs.iter().map(parameter).reduce(|a, b| format!("{a}, {b}"));
                let declaration = |name: &str| {
                    let head = format!("{name}({})", parameters.as_deref().unwrap_or("void"));
                    match &function.sig.output {
                        ReturnType::Type(_, ty) => declare(ty, &head),
                        ReturnType::Default => format!("void {head}"),
                    }
                };
                let name = function.sig.ident.to_string();
                writeln!(functions, "{}{};", comment(&function.attrs), declaration(&name)).unwrap();
                if header.module == "egl" {
                    writeln!(pointers, "typedef {};", declaration(&format!("(*PFN{}PROC)", name.to_uppercase())))
                        .unwrap();
                }
            }
            _ => {}
        }
    }

    let Header { module, guard, .. } = header;
    let mut out =
        format!("/* Generated from vg-capi/src/{module}.rs by `cargo xtask headers`. MIT OR Apache-2.0. */\n");
    writeln!(out, "#ifndef {guard}\n#define {guard}\n").unwrap();
    header.includes.iter().for_each(|file| writeln!(out, "#include <{file}>").unwrap());
    header.preamble.lines().for_each(|line| writeln!(out, "{line}").unwrap());
    header.decorations.iter().for_each(|name| writeln!(out, "#ifndef {name}\n#define {name}\n#endif").unwrap());
    for constant in constants.iter().filter(|constant| !enumerations.contains(&text(&constant.ty))) {
        let value = match text(&constant.expr) {
            null if null.contains("null_mut") || constant.ident == "VG_INVALID_HANDLE" => {
                format!("(({})0)", text(&constant.ty))
            }
            negative if negative.starts_with('-') => format!("({})", negative.replace(' ', "")),
            number if number.starts_with("0x") => number.replace('_', ""),
            other => other,
        };
        writeln!(out, "#define {} {value}", constant.ident).unwrap();
    }
    if !functions.is_empty() {
        functions = format!(
            "#ifdef __cplusplus\nextern \"C\" {{\n#endif\n\n{functions}\n{pointers}\n#ifdef __cplusplus\n}}\n#endif\n"
        );
    }
    format!("{out}\n{types}\n{functions}\n#endif\n").replace("\n\n\n", "\n\n")
}

pub fn are_current() -> Result<(), Failed> {
    for header in &HEADERS {
        let (path, generated) = (crate_root().join("include").join(header.path), render(header));
        if std::env::var_os("VG_WRITE_HEADERS").is_some() {
            std::fs::write(&path, &generated)?;
        }
        if std::fs::read_to_string(&path)? != generated {
            return Err(format!("{} is out of date: run `cargo xtask headers`", header.path).into());
        }
    }
    Ok(())
}

pub fn every_function_has_an_address() -> Result<(), Failed> {
    let is_exported = |function: &syn::ItemFn| function.sig.abi.is_some().then(|| function.sig.ident.to_string());
    let all = HEADERS.iter().flat_map(|header| items(header.module));
    let names: Vec<_> =
        all.filter_map(|item| if let Item::Fn(function) = item { is_exported(&function) } else { None }).collect();
    // OpenVG 1.1 has 87 functions, VGU 9 and EGL 1.4 34; one is our extension.
    assert_eq!(names.len(), 87 + 9 + 34 + 1);
    for name in names.iter().map(String::as_str).chain(["vgNoSuchFunction"]) {
        let found = unsafe { OpenVG::egl::eglGetProcAddress(std::ffi::CString::new(name)?.as_ptr()) };
        assert_eq!(found.is_some(), name != "vgNoSuchFunction", "{name}");
    }
    Ok(())
}
