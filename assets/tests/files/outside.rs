//! Which files a model can reach.

use std::path::{Path, PathBuf};

use chiaro_assets::Folder;
use test_support::scratch;

use crate::samples::{self, PLY, png};
use crate::*;

/// A model of each format, in `folder`, that names this texture.
fn models_naming(folder: &Path, texture: &str) -> [PathBuf; 3] {
    let write = |name: &str, content: String| {
        std::fs::write(folder.join(name), content).unwrap();
        folder.join(name)
    };
    write("a.mtl", format!("newmtl paint\nmap_Kd {texture}\n"));
    let ply = PLY.replace("a remark", &format!("TextureFile {texture}")).replace("uchar red", "uchar s");
    [
        write("a.OBJ", samples::OBJ.replace("a.mtl", "A.MTL")),
        write("a.ply", ply.replace("uchar green", "uchar t")),
        write("a.gltf", samples::textured_gltf(texture).to_string()),
    ]
}

#[test]
fn texture_paths_from_other_machines_are_found_in_the_folder() {
    let folder = scratch("assets-paths");
    std::fs::create_dir(folder.join("Maps")).unwrap();
    for name in ["Maps/Old Wood.png", "bäre.png"] {
        std::fs::write(folder.join(name), png(1, [9; 4])).unwrap();
    }
    let paths = [r".\maps\OLD wood.PNG", r"C:\Users\me\maps\old wood.png", "/home/me/BÄRE.png", "../../art/bäre.png"];
    for model in paths.into_iter().flat_map(|path| models_naming(&folder, path).map(Model::load)) {
        let model = model.unwrap();
        assert_eq!((summary(&model).textures, model.warnings), (1, vec![]));
    }
}

#[test]
fn files_outside_the_folder_are_read_only_when_allowed() {
    let outer = scratch("assets-outside");
    let (folder, secret) = (outer.join("model"), outer.join("secret.png"));
    std::fs::create_dir(&folder).unwrap();
    std::fs::write(&secret, png(1, [9; 4])).unwrap();
    let mut names = vec!["../secret.png", r"..\SECRET.png", secret.to_str().unwrap()];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&secret, folder.join("link.png")).unwrap();
        std::os::unix::fs::symlink(&outer, folder.join("up")).unwrap();
        names.extend(["LINK.png", "up/secret.png"]);
    }
    for name in names {
        for path in models_naming(&folder, name) {
            let confined = Model::load(&path).unwrap();
            assert!(summary(&confined).textures == 0 && confined.warnings[0].contains("allow_outside"), "{name}");
            assert_eq!(
                summary(&Loader::default().load_with(&path, &Folder::of(&path).allow_outside()).unwrap()).textures,
                1
            );
        }
    }
    std::fs::write(folder.join("b.obj"), "mtllib ../absent.mtl\nv 0 0 0\n").unwrap();
    assert!(Model::load(folder.join("b.obj")).unwrap().warnings[0].contains("allow_outside"));
}

#[test]
fn what_is_not_a_regular_file_or_is_too_large_is_not_read() {
    let folder = scratch("assets-irregular");
    std::fs::create_dir(folder.join("folder.png")).unwrap();
    for path in models_naming(&folder, "folder.png") {
        assert!(Model::load(path).unwrap().warnings[0].contains("not a regular file; to allow that"));
    }
    std::fs::write(folder.join("large.png"), vec![0; 1 << 20]).unwrap();
    let mut limits = Limits::default();
    limits.bytes = 10_000;
    for path in models_naming(&folder, "large.png").into_iter().chain([folder.join("large.png")]) {
        let (result, peak) = memory::peak_of(|| Loader::new(limits).load(path).map(drop));
        assert!(result.unwrap_err().cause.contains("Limits::bytes"));
        assert!(peak < 1 << 20, "{peak}");
    }
}

#[test]
fn network_addresses_never_reach_the_resolver() {
    for address in ["https://host.invalid/a.png", r"\\host.invalid\share\a.png"] {
        let resolver = |name: &str| {
            assert!(!name.contains("//"), "{name}");
            if name == "a.mtl" {
                Ok(format!("newmtl paint\nmap_Kd {address}").into())
            } else {
                Err(ErrorKind::NotFound.into())
            }
        };
        let ply = PLY.replace("a remark", &format!("TextureFile {address}"));
        for file in [samples::OBJ.into(), ply, samples::textured_gltf(address).to_string()] {
            assert!(Model::from_bytes("a", file.as_bytes(), &resolver).unwrap().warnings[0].contains("never fetched"));
        }
    }
}
