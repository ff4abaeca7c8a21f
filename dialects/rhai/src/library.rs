//! The files of the library, and the built-in functions that they define.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

pub const FILES: &[(&str, &str)] = koinec_common::library! {
    "core/appending" "core/arithmetic" "core/comparison" "core/errors"
    "core/host" "core/indexing" "core/loops"
    "core/pointers" "core/scopes" "core/tags" "core/units"
    "core/values" "packages/arguments" "packages/arrays"
    "packages/bit_fields" "packages/blobs" "packages/bytes"
    "packages/containers" "packages/decimal_math" "packages/decimals"
    "packages/float_text" "packages/functions" "packages/iterators"
    "packages/json" "packages/maps" "packages/math"
    "packages/naturals" "packages/numbers" "packages/printing"
    "packages/sequences" "packages/sorting" "packages/strings"
    "packages/time" "packages/unicode"
};

/// The built-ins that may call their argument.
const TAKE_CALLBACKS: &str = "all dedup drain filter find find_map for_each index_of map order \
    order_by reduce reduce_rev retain some sort sort_by zip";

/// What a built-in does to its first argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Reads,
    /// In place.
    Changes,
    /// Its second result is the new value.
    Replaces,
}

#[derive(Clone, Copy)]
pub struct BuiltIn {
    pub name: &'static str,
    /// With the receiver.
    pub arity: usize,
    pub definition: &'static str,
    pub style: Style,
    pub takes_callback: bool,
}

#[derive(Default)]
struct Catalogue {
    functions: BTreeMap<&'static str, Vec<BuiltIn>>,
    getters: BTreeSet<&'static str>,
}

static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| {
    let mut catalogue = Catalogue::default();
    let lines = FILES.iter().flat_map(|(_, text)| text.lines());
    for (definition, _) in lines.filter_map(|line| line.strip_prefix("function ")?.split_once('('))
    {
        catalogue.getters.extend(definition.strip_suffix("_getter"));
        if let Some(built_in) = BuiltIn::defined_by(definition) {
            catalogue.functions.entry(built_in.name).or_default().push(built_in);
        }
    }
    catalogue
});

impl BuiltIn {
    fn defined_by(definition: &'static str) -> Option<BuiltIn> {
        let (stem, style) = match definition.rsplit_once('_')? {
            (stem, "changes") => (stem, Style::Changes),
            (stem, "replaces") => (stem, Style::Replaces),
            _ => (definition, Style::Reads),
        };
        let (name, arity) = stem.rsplit_once('_')?;
        let arity = arity.parse().ok()?;
        let takes_callback = arity > 1 && TAKE_CALLBACKS.split(' ').any(|listed| listed == name);
        Some(BuiltIn { name, arity, definition, style, takes_callback })
    }
}

impl Style {
    pub fn name(self) -> &'static str {
        match self {
            Style::Reads => "reads",
            Style::Changes => "changes",
            Style::Replaces => "replaces",
        }
    }
}

pub fn built_in(name: &str, arity: usize) -> Option<BuiltIn> {
    CATALOGUE.functions.get(name)?.iter().find(|built_in| built_in.arity == arity).copied()
}

/// In the order of their names.
pub fn built_ins() -> impl Iterator<Item = BuiltIn> {
    CATALOGUE.functions.values().flatten().copied()
}

pub fn has_getter(name: &str) -> bool {
    CATALOGUE.getters.contains(name)
}
