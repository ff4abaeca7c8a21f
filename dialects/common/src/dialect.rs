//! What the dialects with a library written in Lua have alike in their descriptions.

use koinec_ir::{Diagnostic, Dialect, Lowered, ModuleSearch, Program, Request};

/// [`Dialect::definitions`] for these files of the calling package's `library`, without `.lua`.
#[macro_export]
macro_rules! library {
    ($($name:literal)*) => {
        &[$((
            concat!($name, ".lua"),
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/library/", $name, ".lua")),
        )),*]
    };
}

pub const NO_MODULES: ModuleSearch = ModuleSearch {
    relative_templates: &[],
    folder_templates: &[],
    variables: &[],
    default_templates: &[],
    foreign_templates: &[],
    built_in: &[],
};

/// A dialect with one kind of number, no modules, and no text to compile at run time.
pub const fn linked_dialect(
    name: &'static str,
    extensions: &'static [&'static str],
    lower: fn(&mut Program, &Request) -> Result<Lowered, Vec<Diagnostic>>,
) -> Dialect {
    Dialect {
        name,
        extensions,
        lower,
        modules: NO_MODULES,
        intrinsics: &[],
        definitions: &[],
        distinguishes_integers: false,
        library: "koinec-host-library",
        loader: "koinec-host-library",
    }
}
