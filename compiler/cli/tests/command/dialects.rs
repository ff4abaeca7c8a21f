//! Enough of each dialect's syntax to write one test for them all.

pub struct Dialect {
    pub name: &'static str,
    pub extension: &'static str,
    pub comment: &'static str,
    declaration: &'static str,
    printer: &'static str,
    /// The brackets of a list.
    pub list: (&'static str, &'static str),
}

pub const DIALECTS: [Dialect; 5] = [
    dialect("lua", "lua", "--", "local NAME = VALUE", "print", ("{", "}")),
    dialect("rhai", "rhai", "//", "let NAME = VALUE", "print", ("[", "]")),
    dialect("aardio", "aardio", "//", "var NAME = VALUE", "print", ("{", "}")),
    dialect("mond", "mnd", "//", "var NAME = VALUE", "printLn", ("[", "]")),
    dialect("nlang", "nls", "//", "set NAME VALUE", "console.log", ("[", "]")),
];

const fn dialect(
    name: &'static str,
    extension: &'static str,
    comment: &'static str,
    declaration: &'static str,
    printer: &'static str,
    list: (&'static str, &'static str),
) -> Dialect {
    Dialect { name, extension, comment, declaration, printer, list }
}

impl Dialect {
    pub fn file(&self) -> String {
        format!("a.{}", self.extension)
    }

    /// A line that makes a variable.
    pub fn declare(&self, name: &str, value: &str) -> String {
        self.declaration.replace("NAME", name).replace("VALUE", value) + ";\n"
    }

    /// A line that prints a value.
    pub fn print(&self, value: &str) -> String {
        format!("{}({value});\n", self.printer)
    }
}
