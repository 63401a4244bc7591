//! Imports inside this crate point one way.

use std::path::{Path, PathBuf};

/// Each module may import only those before it.
const LAYERS: [&str; 14] = [
    "error",
    "report",
    "settings",
    "tiles",
    "view",
    "tracking",
    "gpu",
    "resources",
    "sections",
    "shading",
    "list",
    "frame",
    "techniques",
    "renderer",
];

/// The module of each item that the crate's root exports.
const EXPORTS: [(&str, &[&str]); 7] = [
    ("error", &["RenderError", "Result"]),
    ("report", &["ShadowReport"]),
    ("settings", &["Settings", "ShadowDebug", "Transparency"]),
    ("view", &["Clear", "Target", "View"]),
    ("shading", &["SurfaceOutputs"]),
    ("techniques", &["Meshes", "Passes"]),
    ("renderer", &["Progress", "SceneRenderer", "SurfaceImages"]),
];

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(Some(path.with_extension("rs")).filter(|file| file.exists())),
    }
}

/// The first name of each path that starts with `crate::`, also within braces.
fn imported_names(code: &str) -> Vec<&str> {
    let word =
        |text: &'_ str| text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(text.len());
    let mut names = Vec::new();
    for rest in code.split("crate::").skip(1) {
        match rest.strip_prefix('{') {
            Some(list) => names.extend(list[..list.find('}').unwrap()].split(',').map(str::trim)),
            None => names.push(&rest[..word(rest)]),
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

fn layer_of(name: &str) -> usize {
    let module = EXPORTS.iter().find(|(_, items)| items.contains(&name)).map_or(name, |(module, _)| module);
    LAYERS.iter().position(|layer| *layer == module).unwrap_or_else(|| panic!("`{name}` is in no layer"))
}

#[test]
fn each_module_imports_only_those_below_it() {
    let mut imports_seen = 0;
    for file in rust_files(&source_folder()) {
        let module = file.strip_prefix(source_folder()).unwrap().with_extension("");
        let module = module.iter().next().unwrap().to_str().unwrap();
        if ["lib", "tests"].contains(&module) {
            continue;
        }
        for name in imported_names(&std::fs::read_to_string(&file).unwrap()) {
            assert!(layer_of(name) <= layer_of(module), "{} imports `{name}`", file.display());
            imports_seen += 1;
        }
    }
    assert!(imports_seen > 100, "only {imports_seen} imports were found");
}
