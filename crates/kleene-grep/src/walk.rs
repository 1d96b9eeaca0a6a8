//! Which files are searched, and in what order.

use std::{
    fs::Metadata,
    io,
    ops::ControlFlow,
    path::{Path, PathBuf},
    time::SystemTime,
};

use ignore::{
    DirEntry, WalkBuilder, WalkState,
    overrides::{Override, OverrideBuilder},
    types::{Types, TypesBuilder},
};

use crate::{Error, Problem};

/// The paths to search and the filters on the files below them. A named file passes every filter.
#[derive(Clone, Debug, Default)]
pub struct Walk {
    /// Files and directories; `-` is standard input. None means the current directory.
    pub paths: Vec<PathBuf>,
    /// Globs, with whether each ignores case. `!` excludes, and a later glob wins.
    pub globs: Vec<(String, bool)>,
    /// Changes to the file types and to the choice among them, in order.
    pub types: Vec<TypeRule>,
    /// The ignore files to disregard.
    pub skip: Ignores,
    /// More ignore files, relative to the current directory.
    pub ignore_files: Vec<PathBuf>,
    /// Honour git's ignore files outside a repository too.
    pub git_anywhere: bool,
    /// Search hidden files and directories.
    pub hidden: bool,
    /// Follow symbolic links.
    pub follow: bool,
    /// Do not cross into another file system.
    pub one_file_system: bool,
    /// Go no deeper than this below a path.
    pub max_depth: Option<usize>,
    /// Skip files of more bytes than this.
    pub max_filesize: Option<u64>,
    /// Search one file at a time in this order.
    pub sort: Option<Sort>,
}

/// Kinds of ignore file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ignores {
    /// `.ignore` and `.rgignore`.
    pub dot: bool,
    /// All of git's.
    pub vcs: bool,
    /// `.git/info/exclude`.
    pub exclude: bool,
    /// Git's `core.excludesFile`.
    pub global: bool,
    /// Those in directories above the one searched.
    pub parent: bool,
}

/// A change to the file types or to the choice among them.
#[derive(Clone, Debug)]
pub enum TypeRule {
    /// Search files of this type.
    Select(String),
    /// Do not search files of this type.
    Reject(String),
    /// Add a glob to a type, as `name:glob`.
    Add(String),
    /// Remove all of a type's globs.
    Clear(String),
}

/// An order of files.
#[derive(Clone, Copy, Debug)]
pub struct Sort {
    /// What to compare.
    pub key: SortKey,
    /// Greatest first.
    pub reverse: bool,
}

/// What files are ordered by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SortKey {
    /// The path.
    Path,
    /// The time of the last change.
    Modified,
    /// The time of the last access.
    Accessed,
    /// The time of creation.
    Created,
}

/// Something to search.
pub(crate) struct Entry {
    pub path: PathBuf,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Stdin,
    Named,
    /// A regular file in a directory.
    Found,
}

pub(crate) type Complain<'a> = &'a (dyn Fn(Problem) + Sync);

/// Up to this many named files are searched in order, without threads or a directory walker.
pub(crate) const FEW: usize = 10;

impl Walk {
    /// Whether the search covers exactly one file or stream.
    pub fn is_one_input(&self) -> bool {
        matches!(&self.paths[..], [path] if is_stdin(path) || !path.is_dir())
    }

    /// Every file type's name and globs.
    pub fn type_definitions(&self) -> Result<Vec<(String, Vec<String>)>, Error> {
        let types = self.file_types().map_err(Error::Filter)?;
        Ok(types.definitions().iter().map(|t| (t.name().into(), t.globs().to_vec())).collect())
    }

    /// Calls a visitor on every entry until one breaks. Each thread makes its own with `visitor`,
    /// which is told whether there are others.
    pub(crate) fn visit<'a, V>(
        &'a self,
        threads: usize,
        complain: Complain<'a>,
        visitor: impl Fn(bool) -> V,
    ) -> Result<(), Error>
    where
        V: FnMut(Entry) -> ControlFlow<()> + Send + 'a,
    {
        let overrides = self.overrides().map_err(Error::Filter)?;
        let types = (!self.types.is_empty()).then(|| self.file_types());
        let types = types.transpose().map_err(Error::Filter)?;
        let only_named =
            (1..=FEW).contains(&self.paths.len()) && self.paths.iter().all(|path| is_stdin(path) || !path.is_dir());
        if only_named {
            let entries = self.paths.iter().map(|path| Entry::named(path.clone()));
            _ = self.sorted(entries).try_for_each(visitor(false));
            return Ok(());
        }

        let mut builder = self.builder(complain);
        builder.overrides(overrides);
        if let Some(types) = types {
            builder.types(types);
        }
        if threads == 1 || self.sort.is_some() {
            let entries = builder.build().filter_map(|item| self.entry(item, complain));
            _ = self.sorted(entries).try_for_each(visitor(false));
            return Ok(());
        }
        builder.threads(threads).build_parallel().run(|| {
            let mut visit = visitor(true);
            Box::new(move |item| match self.entry(item, complain).map(&mut visit) {
                Some(ControlFlow::Break(())) => WalkState::Quit,
                _ => WalkState::Continue,
            })
        });
        Ok(())
    }

    fn builder(&self, complain: Complain) -> WalkBuilder {
        let mut builder = WalkBuilder::new(self.paths.first().map_or(Path::new("./"), |p| p));
        self.paths.iter().skip(1).for_each(|path| _ = builder.add(path));
        if let Ok(directory) = std::env::current_dir() {
            builder.current_dir(directory);
        }
        for path in &self.ignore_files {
            if let Some(error) = builder.add_ignore(path) {
                complain(Problem::IgnoreFile(&error));
            }
        }
        let skip = self.skip;
        builder.ignore(!skip.dot).parents(!skip.parent).require_git(!self.git_anywhere);
        builder.git_ignore(!skip.vcs);
        builder.git_exclude(!(skip.vcs || skip.exclude)).git_global(!(skip.vcs || skip.global));
        if !skip.dot {
            builder.add_custom_ignore_filename(".rgignore");
        }
        builder.hidden(!self.hidden).follow_links(self.follow).skip_stdout(true);
        builder.same_file_system(self.one_file_system);
        builder.max_depth(self.max_depth).max_filesize(self.max_filesize);
        if let Some(Sort { key: SortKey::Path, reverse: false }) = self.sort {
            builder.sort_by_file_name(Ord::cmp);
        }
        builder
    }

    fn overrides(&self) -> Result<Override, ignore::Error> {
        if self.globs.is_empty() {
            return Ok(Override::empty());
        }
        let mut builder = OverrideBuilder::new(std::env::current_dir()?);
        for (glob, ignore_case) in &self.globs {
            builder.case_insensitive(*ignore_case)?.add(glob)?;
        }
        builder.build()
    }

    fn file_types(&self) -> Result<Types, ignore::Error> {
        let mut builder = TypesBuilder::new();
        builder.add_defaults();
        for rule in &self.types {
            match rule {
                TypeRule::Select(name) => _ = builder.select(name),
                TypeRule::Reject(name) => _ = builder.negate(name),
                TypeRule::Add(definition) => builder.add_def(definition)?,
                TypeRule::Clear(name) => _ = builder.clear(name),
            }
        }
        builder.build()
    }

    fn entry(&self, item: Result<DirEntry, ignore::Error>, complain: Complain) -> Option<Entry> {
        let item = item.inspect_err(|error| complain(Problem::Walk(error))).ok()?;
        if let Some(error) = item.error() {
            complain(Problem::IgnoreFile(error));
        }
        if item.depth() == 0 {
            let searchable = item.is_stdin() || !item.path().is_dir();
            let path = if item.is_stdin() { "-".into() } else { item.into_path() };
            return searchable.then(|| Entry::named(path));
        }
        item.file_type().filter(|kind| kind.is_file())?;
        let path = match item.path().strip_prefix("./") {
            Ok(path) if self.paths.is_empty() => path.into(),
            _ => item.into_path(),
        };
        Some(Entry { path, origin: Origin::Found })
    }

    /// Ascending paths are sorted by the walker, one directory at a time; other orders need every entry.
    fn sorted<'a>(&self, entries: impl Iterator<Item = Entry> + 'a) -> Box<dyn Iterator<Item = Entry> + 'a> {
        let Some(Sort { key, reverse }) = self.sort else { return Box::new(entries) };
        let time: fn(&Metadata) -> io::Result<SystemTime> = match key {
            SortKey::Path if reverse => {
                let mut entries: Vec<_> = entries.collect();
                entries.sort_by(|a, b| b.path.cmp(&a.path));
                return Box::new(entries.into_iter());
            }
            SortKey::Path => return Box::new(entries),
            SortKey::Modified => Metadata::modified,
            SortKey::Accessed => Metadata::accessed,
            SortKey::Created => Metadata::created,
        };
        // `Err` sorts last, and with it the files whose time is unknown.
        let stamp = |entry: &Entry| entry.path.metadata().and_then(|m| time(&m)).map_err(drop);
        let mut entries: Vec<_> = entries.map(|entry| (stamp(&entry), entry)).collect();
        entries.sort_by(|a, b| if reverse { b.0.cmp(&a.0) } else { a.0.cmp(&b.0) });
        Box::new(entries.into_iter().map(|(_, entry)| entry))
    }
}

impl Entry {
    fn named(path: PathBuf) -> Entry {
        match is_stdin(&path) {
            true => Entry { path: "<stdin>".into(), origin: Origin::Stdin },
            false => Entry { path, origin: Origin::Named },
        }
    }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}
