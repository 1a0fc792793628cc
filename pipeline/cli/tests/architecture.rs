//! Imports go one way, as read from the sources.

use std::collections::{BTreeMap, BTreeSet};

use syn::visit::{self, Visit};
use syn::{Attribute, ItemMod, ItemUse, UseTree};

use crate::support::{files_below, repository};

type ModulePath = Vec<String>;
type Imports = BTreeMap<ModulePath, BTreeSet<ModulePath>>;

/// What a file refers to, outside its tests.
#[derive(Default)]
struct SourceFile {
    paths: Vec<Vec<String>>,
    /// In the order of their declarations.
    modules: Vec<String>,
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let mut lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

impl SourceFile {
    fn add_tree(&mut self, mut path: Vec<String>, tree: &UseTree) {
        match tree {
            UseTree::Path(inner) => {
                path.push(inner.ident.to_string());
                return self.add_tree(path, &inner.tree);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|item| self.add_tree(path.clone(), item));
            }
            UseTree::Name(name) => path.push(name.ident.to_string()),
            UseTree::Rename(renamed) => path.push(renamed.ident.to_string()),
            UseTree::Glob(_) => path.push("*".to_owned()),
        }
        self.paths.push(path);
    }
}

impl Visit<'_> for SourceFile {
    fn visit_item_use(&mut self, item: &ItemUse) {
        if !is_for_tests(&item.attrs) {
            self.add_tree(Vec::new(), &item.tree);
        }
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        if !is_for_tests(&item.attrs) {
            self.modules.push(item.ident.to_string());
            visit::visit_item_mod(self, item);
        }
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|it| it.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}

struct Crate {
    name: String,
    files: BTreeMap<ModulePath, SourceFile>,
}

impl Crate {
    fn new(name: &str, sources: BTreeMap<String, Vec<u8>>) -> Self {
        let mut files = BTreeMap::new();
        for (path, bytes) in sources {
            let Some(stem) = path.strip_suffix(".rs") else { continue };
            let mut module: ModulePath = stem.split('/').map(str::to_owned).collect();
            module.pop_if(|last| ["mod", "lib", "main"].contains(&last.as_str()));
            let mut file = SourceFile::default();
            file.visit_file(&syn::parse_file(str::from_utf8(&bytes).unwrap()).unwrap());
            files.insert(module, file);
        }
        // A module that its parent declares only for tests is no part of the crate.
        let declared: BTreeSet<ModulePath> = files
            .iter()
            .flat_map(|(parent, file)| {
                file.modules.iter().map(|it| [&parent[..], std::slice::from_ref(it)].concat())
            })
            .collect();
        files.retain(|module, _| (1..=module.len()).all(|end| declared.contains(&module[..end])));
        Self { name: name.to_owned(), files }
    }

    /// The file that a path leads into, if it stays in the crate.
    fn resolve(&self, from: &ModulePath, path: &[String]) -> Option<ModulePath> {
        let mut module = from.clone();
        for (index, segment) in path.iter().enumerate() {
            match segment.as_str() {
                "crate" => module.clear(),
                "super" => module.truncate(module.len().checked_sub(1)?),
                "self" => {}
                _ if self.files.get(&module)?.modules.contains(segment) => {
                    module.push(segment.clone())
                }
                _ if index == 0 => return None,
                _ => break,
            }
        }
        self.files.contains_key(&module).then_some(module)
    }

    fn imports(&self) -> Imports {
        let mut imports = Imports::new();
        for (module, file) in &self.files {
            let targets = file.paths.iter().filter_map(|path| self.resolve(module, path));
            imports.insert(module.clone(), targets.filter(|target| target != module).collect());
        }
        imports
    }
}

fn crates() -> Vec<Crate> {
    let folders = std::fs::read_dir(repository().join("pipeline")).unwrap().map(Result::unwrap);
    let crates: Vec<Crate> = folders
        .map(|it| Crate::new(it.file_name().to_str().unwrap(), files_below(&it.path().join("src"))))
        .collect();
    assert!(
        crates.iter().filter(|it| it.files.len() > 5).count() >= 5,
        "the sources were not found"
    );
    crates
}

/// The imports between the modules of at most this depth, each with all the files below it.
fn coarsened(imports: &Imports, depth: usize) -> Imports {
    let mut coarse = Imports::new();
    for (module, targets) in imports {
        let source = module[..module.len().min(depth)].to_vec();
        let targets = targets.iter().map(|target| target[..target.len().min(depth)].to_vec());
        let others: Vec<ModulePath> = targets.filter(|target| *target != source).collect();
        coarse.entry(source).or_default().extend(others);
    }
    coarse
}

/// What remains once every module that leads into no circle is taken away.
fn in_circles(mut imports: Imports) -> Vec<String> {
    loop {
        let remaining: BTreeSet<ModulePath> = imports.keys().cloned().collect();
        let imported: BTreeSet<ModulePath> = imports.values().flatten().cloned().collect();
        imports.retain(|module, targets| {
            imported.contains(module) && !targets.is_disjoint(&remaining)
        });
        if imports.len() == remaining.len() {
            return imports.keys().map(|module| format!("crate::{}", module.join("::"))).collect();
        }
    }
}

fn circles(of: &Crate) -> Vec<String> {
    let imports = of.imports();
    [1, 2, 3, usize::MAX].into_iter().flat_map(|it| in_circles(coarsened(&imports, it))).collect()
}

#[test]
fn no_files_and_no_folders_import_each_other_in_a_circle() {
    for each in crates() {
        assert_eq!(circles(&each), [""; 0], "in {}", each.name);
    }
}

#[test]
fn a_circle_would_be_found() {
    let with = |a: &str, b: &str| {
        let sources = [("lib.rs", "mod a; mod b;"), ("a/mod.rs", "mod c; mod d; pub use c::C;")];
        let sources = sources.into_iter().chain([("a/c.rs", a), ("a/d.rs", ""), ("b.rs", b)]);
        circles(&Crate::new("it", sources.map(|(path, text)| (path.into(), text.into())).collect()))
    };
    assert!(with("use crate::b::B;", "").is_empty());
    assert!(!with("use crate::b::B;", "fn f() { crate::a::C::new(); }").is_empty());
    assert!(!with("use crate::b::B;", "use super::a::{d::D};").is_empty());
    assert!(!with("use super::Helper;", "").is_empty());
}

#[test]
fn a_floor_imports_only_the_floors_that_are_declared_before_it() {
    for each in crates().iter().filter(|it| ["sim", "engine", "report"].contains(&it.name.as_str()))
    {
        let floors = &each.files[&Vec::new()].modules;
        let height = |module: &ModulePath| floors.iter().position(|it| Some(it) == module.first());
        for (module, targets) in coarsened(&each.imports(), 1).iter().filter(|it| !it.0.is_empty())
        {
            for target in targets {
                assert!(height(target) < height(module), "{module:?} imports {target:?}");
            }
        }
    }
}
