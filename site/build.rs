//! Makes a module of each example that needs no native host, so that the gallery is one download.

use std::io::Result;
use std::path::{Path, PathBuf};

fn main() -> Result<()> {
    let examples = Path::new("../examples");
    println!("cargo::rerun-if-changed={}", examples.display());
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let shared = std::path::absolute(examples.join("embed_shared/mod.rs"))?;

    let mut modules = String::new();
    let mut table = String::new();
    for entry in examples.read_dir()? {
        let path = entry?.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        if name.starts_with("embed_") || path.extension().is_none_or(|extension| extension != "rs") {
            continue;
        }
        // An example's `main` is private to it, and its modules are found beside it.
        let source = std::fs::read_to_string(&path)?
            .replace("\nfn main(", "\npub fn main(")
            .replace("\nmod embed_shared;", &format!("\n#[path = {shared:?}]\nmod embed_shared;"));
        let copy = out.join(format!("{name}.rs"));
        std::fs::write(&copy, source)?;
        modules += &format!("#[path = {copy:?}]\nmod {name};\n");
        table += &format!("({name:?}, {name}::main),\n");
    }
    std::fs::write(out.join("examples.rs"), format!("{modules}const EXAMPLES: &[(&str, Main)] = &[\n{table}];\n"))
}
