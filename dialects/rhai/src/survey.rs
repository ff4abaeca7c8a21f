//! What holds for a source as a whole, and so what each call in it may mean.

use crate::ast::{Access, Ast, Call, Kind, Link, Literal, NodeId};
use crate::library::{self, BuiltIn};
use crate::{Role, Setting};
use std::collections::{BTreeSet, HashMap, HashSet};

#[derive(Default)]
pub struct Survey<'a> {
    /// The named functions, as indices into [`Ast::functions`].
    by_name: HashMap<&'a str, Vec<Overload>>,
    pub strings: BTreeSet<&'a str>,
    /// Names that are used as variables, and so may be pointers to functions.
    bare_names: HashSet<&'a str>,
    /// Keys of map literals, and properties that are assigned to.
    keys: HashSet<&'a str>,
    /// The names of the variables that may hold a value with a tag.
    pub tagged_names: HashSet<&'a str>,
    /// For each name, those that `let` or `=` copies it to.
    copies: HashMap<&'a str, Vec<&'a str>>,
    is_text: bool,
    is_module: bool,
    /// Values or calls may come from code that is not in this source.
    pub is_open: bool,
    pub has_eval: bool,
    has_try: bool,
    has_closures: bool,
    has_this_in_closure: bool,
    has_named_pointers: bool,
    /// A string may be taken for the name of a function.
    pub calls_by_name: bool,
    /// The runs of letters and digits in all strings and characters, if a name may be made of them.
    name_parts: Option<HashSet<String>>,
    computes_names: bool,
    /// The host may supply any string.
    has_host_values: bool,
    /// Any function may be looked up at run time.
    offers_everything: bool,
    pub lists_functions: bool,
}

struct Overload {
    function: usize,
    arity: usize,
    is_typed: bool,
}

/// What a call may run, in the order in which the choices are tried.
#[derive(Default)]
pub struct Dispatch {
    /// A pointer that the receiver holds under this name.
    pub member: bool,
    /// A function of another source.
    pub elsewhere: bool,
    pub typed: Vec<usize>,
    pub script: Option<usize>,
    pub built_in: Option<BuiltIn>,
}

pub fn survey<'a>(ast: &'a Ast, setting: Setting) -> Survey<'a> {
    let Setting { role, request, .. } = setting;
    let mut survey = Survey {
        is_text: role == Role::Text,
        is_module: role == Role::Module,
        is_open: role != Role::Main
            || !request.externs.is_empty()
            || !request.parameters.is_empty(),
        has_host_values: role == Role::Main
            && !(request.externs.is_empty() && request.parameters.is_empty()),
        offers_everything: role == Role::Module,
        ..Survey::default()
    };
    for (function, definition) in ast.functions.iter().enumerate() {
        if let Some(name) = definition.name {
            let (arity, is_typed) = (definition.params.len(), definition.this_type.is_some());
            survey.by_name.entry(name).or_default().push(Overload { function, arity, is_typed });
        }
    }
    // Nodes are in the order of their ends, so a closure comes after the `this` in it.
    let mut latest_this = None;
    for node in ast.nodes.nodes() {
        match node.kind {
            Kind::This => latest_this = Some(node.start),
            Kind::Closure(_) => survey.has_this_in_closure |= latest_this >= Some(node.start),
            _ => {}
        }
        survey.note(ast, &node.kind);
        survey.note_tags(ast, &node.kind);
    }
    let mut tagged: Vec<_> = survey.tagged_names.iter().copied().collect();
    while let Some(name) = tagged.pop() {
        tagged.extend(survey.copies.remove(name).unwrap_or_default());
        survey.tagged_names.insert(name);
    }
    survey.is_open |= survey.has_eval;
    survey.offers_everything |= survey.has_eval || survey.computes_names;
    survey.calls_by_name |= survey.has_named_pointers;
    survey.name_parts = survey.computes_names.then(|| name_parts(ast));
    survey
}

fn name_parts(ast: &Ast) -> HashSet<String> {
    let texts = ast.nodes.nodes().iter().filter_map(|node| match &node.kind {
        Kind::Literal(Literal::String(text)) => Some(text.to_lowercase()),
        Kind::Literal(Literal::Char(character)) => Some(character.to_lowercase().collect()),
        Kind::Map(entries) => Some(entries.iter().flat_map(|(key, _)| [key, " "]).collect()),
        _ => None,
    });
    let mut parts = HashSet::from(["_".to_owned()]);
    for text in texts {
        let runs = text.split(|letter: char| !letter.is_ascii_alphanumeric());
        parts.extend(runs.filter(|run| !run.is_empty()).map(str::to_owned));
    }
    parts
}

/// Whether the name is some of the parts in a row.
fn is_made_of(name: &str, parts: &HashSet<String>) -> bool {
    let mut joints = vec![0];
    for end in 1..=name.len() {
        if joints.iter().any(|&start| parts.contains(&name[start..end])) {
            joints.push(end);
        }
    }
    joints.ends_with(&[name.len()])
}

impl<'a> Survey<'a> {
    fn note<'s>(&mut self, ast: &'a Ast<'s>, kind: &'a Kind<'s>) {
        match kind {
            Kind::Literal(Literal::String(text)) => _ = self.strings.insert(text),
            Kind::Name(name) if self.has_function(name) => {
                self.has_named_pointers = true;
                self.bare_names.insert(name);
            }
            Kind::Map(entries) => self.keys.extend(entries.iter().map(|(key, _)| key.as_str())),
            Kind::Assign(target, ..) => {
                if let [.., last] = ast.as_chain(*target).1
                    && let Access::Property(name) = last.access
                {
                    self.keys.insert(name);
                }
            }
            Kind::Call(call) => self.note_call(ast, call),
            Kind::Chain(_, links) => {
                for link in links {
                    if let Access::Method(name, args) = &link.access {
                        self.note_callback(ast, name, args);
                    }
                }
            }
            Kind::Closure(_) => self.has_closures = true,
            Kind::Try(..) => self.has_try = true,
            Kind::Import(..) => (self.is_open, self.offers_everything) = (true, true),
            _ => {}
        }
    }

    fn note_tags<'s>(&mut self, ast: &'a Ast<'s>, kind: &'a Kind<'s>) {
        let name = |id: NodeId<'s>| match ast[id].kind {
            Kind::Name(name) => Some(name),
            _ => None,
        };
        let (tagged, copy) = match *kind {
            Kind::Let(ref declaration) => (
                None,
                name(declaration.value)
                    .zip(Some(ast.declarations[declaration.variable.index()].text)),
            ),
            Kind::Assign(target, _, value) => match ast.as_chain(target) {
                (root, [Link { access: Access::Property("tag"), .. }]) => (name(root), None),
                _ => (None, name(value).zip(name(target))),
            },
            Kind::Call(ref call) if call.is("set_tag", 2) => (name(call.args[0]), None),
            Kind::Chain(root, ref links)
                if matches!(links[0].access, Access::Method("set_tag", _)) =>
            {
                (name(root), None)
            }
            _ => return,
        };
        self.tagged_names.extend(tagged);
        if let Some((from, to)) = copy {
            self.copies.entry(from).or_default().push(to);
        }
    }

    fn note_call<'s>(&mut self, ast: &Ast<'s>, call: &Call<'s>) {
        match (call.name, call.args.as_slice()) {
            ("Fn", &[name]) => {
                self.has_named_pointers = true;
                self.computes_names |= ast.string(name).is_none();
            }
            ("eval", _) => self.has_eval = true,
            ("is_def_fn", _) => self.offers_everything = true,
            ("get_fn_metadata_list", _) => self.lists_functions = true,
            (name, [_, rest @ ..]) => self.note_callback(ast, name, rest),
            _ => {}
        }
    }

    fn note_callback<'s>(&mut self, ast: &Ast<'s>, name: &str, args: &[NodeId<'s>]) {
        let may_take_name = library::built_in(name, args.len() + 1)
            .is_some_and(|built_in| built_in.takes_callback)
            && !matches!(ast[args[usize::from(name == "zip")]].kind, Kind::Closure(_));
        self.calls_by_name |= may_take_name;
        // What `index_of` gets is nearly always the text to look for.
        self.computes_names |= may_take_name
            && name != "index_of"
            && ast.is_text(args[0])
            && ast.literal(args[0]).is_none();
    }

    /// Whether the script may come by the name of this built-in as a string.
    pub fn may_spell(&self, name: &str) -> bool {
        self.strings.contains(name)
            || self
                .name_parts
                .as_ref()
                .is_some_and(|parts| self.has_host_values || is_made_of(name, parts))
    }

    pub fn has_function(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// Whether the script function must be found by its name at run time.
    pub fn offers(&self, name: &str) -> bool {
        self.offers_everything
            || self.bare_names.contains(name)
            || self.calls_by_name && self.strings.contains(name)
    }

    /// Whether a call through a pointer may change its `this`.
    pub fn pointers_change_this(&self) -> bool {
        self.is_open || self.has_this_in_closure || self.has_named_pointers
    }

    pub fn may_catch(&self) -> bool {
        self.is_open || self.has_try
    }

    fn overloads(&self, name: &str, arity: usize, is_typed: bool) -> impl Iterator<Item = usize> {
        let all = self.by_name.get(name).into_iter().flatten();
        all.filter(move |found| found.arity == arity && found.is_typed == is_typed)
            .map(|found| found.function)
    }

    pub fn function(&self, name: &str, arity: usize) -> Dispatch {
        self.dispatch(name, arity, arity)
    }

    /// The arity does not count the receiver.
    pub fn method(&self, name: &str, arity: usize) -> Dispatch {
        let mut dispatch = self.dispatch(name, arity, arity + 1);
        dispatch.typed = self.overloads(name, arity, true).collect();
        let may_be_key = (self.has_closures || self.has_named_pointers)
            && (self.keys.contains(name) || self.strings.contains(name));
        let is_unknown = dispatch.script.is_none() && dispatch.built_in.is_none();
        dispatch.member = self.is_open || may_be_key || is_unknown;
        dispatch
    }

    fn dispatch(&self, name: &str, script_arity: usize, built_in_arity: usize) -> Dispatch {
        let script = self.overloads(name, script_arity, false).next();
        let built_in = library::built_in(name, built_in_arity).filter(|_| script.is_none());
        let elsewhere = self.is_text || self.is_module && script.is_none() && built_in.is_none();
        Dispatch { elsewhere, script, built_in, ..Dispatch::default() }
    }
}

impl Dispatch {
    pub fn functions(&self) -> impl Iterator<Item = usize> {
        self.typed.iter().copied().chain(self.script)
    }

    /// Whether it may run code that is only known at run time.
    pub fn calls_pointer(&self) -> bool {
        self.member || self.elsewhere || self.built_in.is_some_and(|found| found.takes_callback)
    }

    pub fn is_about_tag(&self) -> bool {
        self.built_in.is_some_and(|found| matches!(found.name, "tag" | "set_tag"))
    }

    pub fn runs_script(&self) -> bool {
        self.calls_pointer() || self.functions().next().is_some()
    }
}
