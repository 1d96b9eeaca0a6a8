//! Which file of a crate takes which item from which other, read from its source.
//!
//! A name is followed through re-exports to the file that defines it. Test code and the re-exports of a `mod.rs` or
//! `lib.rs` import nothing; code under any other `cfg` does. Types are not inferred, so a method call is no import.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};

use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, UseTree};

/// The file `from` names `item`, which the file `to` defines.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Import {
    pub from: PathBuf,
    pub to: PathBuf,
    item: String,
}

impl fmt::Display for Import {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} takes {} from {}", self.from.display(), self.item, self.to.display())
    }
}

/// Gives the text of a file, by its path below `src`.
type Source<'s> = &'s dyn Fn(&Path) -> Option<String>;

/// All imports between different files of the crate whose root is `lib.rs`.
pub fn imports(source: Source) -> BTreeSet<Import> {
    let mut reader =
        Reader { source, modules: vec![Module { file: "lib.rs".into(), ..Module::default() }], current: 0 };
    reader.read_file();
    let (modules, mut imports) = (&reader.modules, BTreeSet::new());
    for (id, module) in modules.iter().enumerate() {
        for meaning in module.paths.iter().flat_map(|path| resolve(modules, id, path, &mut Vec::new())) {
            if let Meaning::Item(home, item) = meaning
                && modules[home].file != module.file
            {
                imports.insert(Import { from: module.file.clone(), to: modules[home].file.clone(), item });
            }
        }
    }
    imports
}

type ModuleId = usize;
/// The segments of a path such as `super::table::MATCH`.
type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    file: PathBuf,
    /// Where the files of its children are.
    folder: PathBuf,
    parent: ModuleId,
    /// What it defines. A name can have several meanings: a module and a function, or one for each `cfg`.
    defined: BTreeMap<String, Vec<Meaning>>,
    /// The names that `use` brings in, and the paths before a `::*`.
    aliases: BTreeMap<String, Vec<Segments>>,
    globs: Vec<Segments>,
    /// Every path in its code.
    paths: BTreeSet<Segments>,
}

#[derive(Clone)]
enum Meaning {
    Module(ModuleId),
    Item(ModuleId, String),
}

/// What `path` means in the module `from`; nothing if it leads out of the crate. `open` has the look-ups under way, since
/// `use memchr::memchr` or two globs would send one round for ever.
fn resolve(modules: &[Module], from: ModuleId, path: &[String], open: &mut Vec<(ModuleId, String)>) -> Vec<Meaning> {
    let mut meanings = vec![Meaning::Module(from)];
    for segment in path {
        // What follows an item is a variant or a method of it. But in `minimize::quotient` the module is meant, even if a
        // function has its name.
        if meanings.iter().any(|meaning| matches!(meaning, Meaning::Module(_))) {
            let inside = |meaning| match meaning {
                Meaning::Module(id) => look_up(modules, id, segment, open),
                Meaning::Item(..) => Vec::new(),
            };
            meanings = meanings.into_iter().flat_map(inside).collect();
        }
    }
    meanings
}

fn look_up(modules: &[Module], id: ModuleId, name: &str, open: &mut Vec<(ModuleId, String)>) -> Vec<Meaning> {
    let module = &modules[id];
    let mut meanings = match name {
        "crate" => return vec![Meaning::Module(0)],
        "super" => return vec![Meaning::Module(module.parent)],
        "self" => return vec![Meaning::Module(id)],
        _ => module.defined.get(name).cloned().unwrap_or_default(),
    };
    let key = (id, name.to_owned());
    if !open.contains(&key) {
        open.push(key);
        if let Some(paths) = module.aliases.get(name) {
            meanings.extend(paths.iter().flat_map(|path| resolve(modules, id, path, open)));
        } else if meanings.is_empty() {
            let paths = module.globs.iter().map(|glob| [glob, &[name.to_owned()][..]].concat());
            meanings.extend(paths.flat_map(|path| resolve(modules, id, &path, open)));
        }
        open.pop();
    }
    meanings
}

/// Walks the syntax of a crate, and fills in its modules.
struct Reader<'s> {
    source: Source<'s>,
    modules: Vec<Module>,
    current: ModuleId,
}

impl Reader<'_> {
    fn module(&mut self) -> &mut Module {
        &mut self.modules[self.current]
    }

    fn read_file(&mut self) {
        let file = &self.modules[self.current].file;
        let text = (self.source)(file).unwrap_or_else(|| panic!("cannot read {}", file.display()));
        let syntax = syn::parse_file(&text).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
        self.visit_file(&syntax);
    }

    fn read_use(&mut self, tree: &UseTree, mut path: Segments, is_import: bool) {
        let (last, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.read_use(&step.tree, path, is_import);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.read_use(tree, path.clone(), is_import));
            }
            UseTree::Glob(_) => return self.module().globs.push(path),
            UseTree::Name(leaf) if leaf.ident == "self" => (&leaf.ident, path[path.len() - 1].clone()),
            UseTree::Name(leaf) => (&leaf.ident, leaf.ident.to_string()),
            UseTree::Rename(leaf) => (&leaf.ident, leaf.rename.to_string()),
        };
        path.push(last.to_string());
        self.module().paths.extend(is_import.then(|| path.clone()));
        self.module().aliases.entry(name).or_default().push(path);
    }

    /// Finds the paths among a macro's tokens, which `syn` does not parse.
    fn read_tokens(&mut self, tokens: TokenStream) {
        let (mut path, mut continues, mut after_dot) = (Segments::new(), false, false);
        for token in tokens {
            match &token {
                TokenTree::Ident(name) if !after_dot => {
                    if !std::mem::take(&mut continues) {
                        path.clear();
                    }
                    path.push(name.to_string());
                    self.module().paths.insert(path.clone());
                }
                TokenTree::Punct(mark) if mark.as_char() == ':' => continues |= mark.spacing() == Spacing::Joint,
                TokenTree::Group(group) => {
                    continues = false;
                    self.read_tokens(group.stream());
                }
                _ => continues = false,
            }
            // A name after one dot is a field or a method. After two it ends a range.
            after_dot = !after_dot && matches!(token, TokenTree::Punct(mark) if mark.as_char() == '.');
        }
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item(&mut self, item: &Item) {
        let (attributes, name) = match item {
            Item::Const(item) => (&item.attrs, Some(&item.ident)),
            Item::Enum(item) => (&item.attrs, Some(&item.ident)),
            Item::Fn(item) => (&item.attrs, Some(&item.sig.ident)),
            Item::Macro(item) => (&item.attrs, item.ident.as_ref()),
            Item::Static(item) => (&item.attrs, Some(&item.ident)),
            Item::Struct(item) => (&item.attrs, Some(&item.ident)),
            Item::Trait(item) => (&item.attrs, Some(&item.ident)),
            Item::Type(item) => (&item.attrs, Some(&item.ident)),
            Item::Union(item) => (&item.attrs, Some(&item.ident)),
            Item::Impl(item) => (&item.attrs, None),
            Item::Mod(item) => (&item.attrs, None),
            Item::Use(item) => (&item.attrs, None),
            _ => return visit::visit_item(self, item),
        };
        if !attributes.iter().any(marks_a_test) {
            if let Some(name) = name {
                let meaning = Meaning::Item(self.current, name.to_string());
                self.module().defined.entry(name.to_string()).or_default().push(meaning);
            }
            visit::visit_item(self, item);
        }
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        if !method.attrs.iter().any(marks_a_test) {
            visit::visit_impl_item_fn(self, method);
        }
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        let (parent, id, name) = (self.current, self.modules.len(), item.ident.to_string());
        let (own, folder) = (self.module().file.clone(), self.module().folder.join(&name));
        let file = match item.attrs.iter().find_map(path_attribute) {
            _ if item.content.is_some() => own,
            Some(path) => own.with_file_name(path),
            None if (self.source)(&folder.join("mod.rs")).is_some() => folder.join("mod.rs"),
            None => folder.with_extension("rs"),
        };
        self.module().defined.entry(name).or_default().push(Meaning::Module(id));
        self.modules.push(Module { file, folder, parent, ..Module::default() });
        self.current = id;
        match &item.content {
            Some((_, items)) => items.iter().for_each(|item| self.visit_item(item)),
            None => self.read_file(),
        }
        self.current = parent;
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let is_index = ["mod.rs", "lib.rs"].iter().any(|name| self.module().file.ends_with(name));
        self.read_use(&item.tree, Segments::new(), !is_index || matches!(item.vis, syn::Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.module().paths.insert(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.read_tokens(call.tokens.clone());
    }

    /// The `path` of `#[path]` or the `cold` of `#[cold]` is no item of the crate.
    fn visit_attribute(&mut self, _: &Attribute) {}
}

fn marks_a_test(attribute: &Attribute) -> bool {
    let syn::Meta::List(list) = &attribute.meta else { return attribute.path().is_ident("test") };
    let condition = list.tokens.to_string().replace(' ', "");
    list.path.is_ident("cfg") && (condition == "test" || condition.starts_with("all(test,"))
}

fn path_attribute(attribute: &Attribute) -> Option<String> {
    match &attribute.meta.require_name_value().ok()?.value {
        syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(path), .. }) if attribute.path().is_ident("path") => {
            Some(path.value())
        }
        _ => None,
    }
}
