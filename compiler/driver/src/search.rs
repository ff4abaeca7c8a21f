//! Finds a module's file from its name, and its names from its file.

use crate::error::Context;
use crate::{Options, Result};
use koinec_ir::ModuleSearch;
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

#[derive(Clone)]
pub struct Search {
    rules: &'static ModuleSearch,
    script_folder: PathBuf,
    /// The script's folder, the `-I` folders, and what scripts add.
    near: Vec<Template>,
    /// The working directory, the environment's templates, and the defaults.
    far: Vec<Template>,
}

pub struct Found {
    pub file: PathBuf,
    /// The path as the dialect's own interpreter shows it.
    pub shown: String,
}

#[derive(Clone, PartialEq)]
struct Template {
    /// What a relative `pattern` starts from.
    folder: PathBuf,
    /// What is shown in place of `folder`.
    shown_folder: PathBuf,
    pattern: String,
}

impl Search {
    pub fn new(rules: &'static ModuleSearch, script: &Path, options: &Options) -> Self {
        let script_folder = script.parent().unwrap_or(Path::new("")).to_owned();
        let mut near: Vec<_> =
            under(rules.relative_templates, &script_folder, Path::new(".")).collect();
        near.extend(options.module_folders.iter().flat_map(|folder| under_named(rules, folder)));

        let from_environment = rules.variables.iter().find_map(env::var_os);
        let listed = from_environment.as_ref().map_or(";;".into(), |list| list.to_string_lossy());
        let listed = listed.replacen(";;", &format!(";{};", rules.default_templates.join(";")), 1);
        let listed = listed.split(';').filter(|pattern| !pattern.is_empty());
        let mut far: Vec<_> =
            under(rules.relative_templates, Path::new(""), Path::new(".")).collect();
        far.extend(listed.map(|pattern| Template::new(Path::new(""), pattern)));
        Search { rules, script_folder, near, far }
    }

    /// Adds a template that a script gives, and tells whether it is new.
    pub fn add_template(&mut self, pattern: &str) -> bool {
        let templates = self.beside_script_or_here(pattern);
        let is_new = !self.near.contains(&templates[0]);
        if is_new {
            self.near.extend(templates);
        }
        is_new
    }

    pub fn find(&self, name: &str) -> Option<Found> {
        self.templates().find_map(|template| template.find(name))
    }

    /// Finds a module in machine code.
    pub fn find_foreign(&self, name: &str) -> Option<Found> {
        let patterns = self.rules.foreign_templates.iter();
        let mut templates = patterns.flat_map(|pattern| self.beside_script_or_here(pattern));
        templates.find_map(|template| template.find(name))
    }

    /// Every name by which the modules at `path`, a file or a folder, can be imported. If no
    /// template reaches them, their folder is searched too from now on.
    pub fn include(&mut self, path: &Path) -> Result<BTreeSet<String>> {
        let path = locate(path).cannot("read", path)?;
        let mut files = Vec::new();
        list_files(&path, &mut files, &mut HashSet::new()).cannot("read", &path)?;
        if self.names_of(&files).is_empty()
            && let Some(folder) = path.ancestors().find(|folder| folder.is_dir())
        {
            self.far.extend(under_named(self.rules, folder));
        }
        Ok(self.names_of(&files))
    }

    fn names_of(&self, files: &[PathBuf]) -> BTreeSet<String> {
        let with_slashes = self.templates().flat_map(|template| template.names_of(files));
        with_slashes.flat_map(|name| [name.replace('/', "."), name]).collect()
    }

    fn templates(&self) -> impl Iterator<Item = &Template> {
        self.near.iter().chain(&self.far)
    }

    fn beside_script_or_here(&self, pattern: &str) -> [Template; 2] {
        [&self.script_folder, Path::new("")].map(|folder| Template::new(folder, pattern))
    }
}

/// The templates for modules under one folder.
fn under(patterns: &[&str], folder: &Path, shown: &Path) -> impl Iterator<Item = Template> {
    patterns.iter().map(move |pattern| Template {
        shown_folder: shown.to_owned(),
        ..Template::new(folder, pattern.trim_start_matches("./"))
    })
}

/// The templates for a folder that the command line names.
fn under_named(rules: &ModuleSearch, folder: &Path) -> impl Iterator<Item = Template> {
    let lists = [rules.relative_templates, rules.folder_templates];
    lists.into_iter().flat_map(move |patterns| under(patterns, folder, folder))
}

impl Template {
    fn new(folder: &Path, pattern: &str) -> Self {
        Template { folder: folder.into(), shown_folder: PathBuf::new(), pattern: pattern.into() }
    }

    fn find(&self, name: &str) -> Option<Found> {
        let is_path = !self.pattern.contains('?') && self.pattern.contains('*');
        let filled = match is_path {
            true => self.pattern.replace('*', name),
            false => self.pattern.replace('?', &name.replace('.', "/")),
        };
        let within = |folder: &Path| {
            if is_path {
                return folder.join(&filled).components().collect();
            }
            if self.pattern.starts_with('/') || folder.as_os_str().is_empty() {
                return PathBuf::from(&filled);
            }
            // Not `join`, to which a name that starts with a slash would be absolute.
            let mut path = folder.join("").into_os_string();
            path.push(&filled);
            path.into()
        };
        let file = within(&self.folder);
        let shown = within(&self.shown_folder).to_string_lossy().into_owned();
        file.is_file().then_some(Found { file, shown })
    }

    /// The names, with slashes, that this template turns into one of `files`.
    fn names_of(&self, files: &[PathBuf]) -> Vec<String> {
        let Some((before, suffix)) = self.pattern.split_once('?') else { return Vec::new() };
        let (root, prefix) = before.split_at(before.rfind('/').map_or(0, |slash| slash + 1));
        let Ok(root) = self.folder.join(root).join(".").canonicalize() else { return Vec::new() };
        let name_of = |file: &PathBuf| {
            let relative = file.strip_prefix(&root).ok()?.to_str()?;
            let name = relative.strip_prefix(prefix)?.strip_suffix(suffix)?;
            (!name.contains('.')).then(|| name.to_owned())
        };
        files.iter().filter_map(name_of).collect()
    }
}

/// Makes `path` absolute without following a link at its end, whose name is the module's.
fn locate(path: &Path) -> io::Result<PathBuf> {
    fs::metadata(path)?;
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => Ok(folder.join(".").canonicalize()?.join(name)),
        _ => path.canonicalize(),
    }
}

fn list_files(
    path: &Path,
    files: &mut Vec<PathBuf>,
    seen_folders: &mut HashSet<PathBuf>,
) -> io::Result<()> {
    if !path.is_dir() {
        files.push(path.to_owned());
    } else if seen_folders.insert(path.canonicalize()?) {
        for entry in fs::read_dir(path)? {
            let entry = entry?;
            if !entry.file_name().as_encoded_bytes().starts_with(b".") {
                list_files(&entry.path(), files, seen_folders)?;
            }
        }
    }
    Ok(())
}
