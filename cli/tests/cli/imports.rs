//! The modules of the command import each other in one direction.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The source of a module: one file, or all the files in its folder.
fn source_of(path: &Path) -> String {
    if path.is_dir() {
        return std::fs::read_dir(path).unwrap().map(|entry| source_of(&entry.unwrap().path())).collect();
    }
    std::fs::read_to_string(path).unwrap()
}

/// For each top-level module, the others that it names. What is in no module belongs to `main`.
fn imports() -> BTreeMap<String, BTreeSet<String>> {
    let mut sources = BTreeMap::new();
    for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        sources.insert(path.file_stem().unwrap().to_str().unwrap().to_owned(), source_of(&path));
    }
    let mut imports = BTreeMap::new();
    for (module, source) in &sources {
        let mut imported = BTreeSet::new();
        for path in source.split("crate::").skip(1) {
            let name = path.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap();
            imported.insert(if sources.contains_key(name) { name } else { "main" }.to_owned());
        }
        if module == "main" {
            imported.extend(sources.keys().cloned());
        }
        imported.remove(module);
        imports.insert(module.clone(), imported);
    }
    imports
}

#[test]
fn imports_point_one_way() {
    let mut left = imports();
    assert!(left["batch"].contains("args"));
    // Modules that import none of the remaining ones are taken away in turn. Only a circle can stop that.
    while let Some(lowest) = left.keys().find(|module| left[*module].iter().all(|other| !left.contains_key(other))) {
        left.remove(&lowest.clone());
    }
    assert!(left.is_empty(), "these modules are in or above a circle of imports: {left:#?}");
}
