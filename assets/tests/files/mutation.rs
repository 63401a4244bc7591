//! Seeded damage to each format. Loading may fail, but may not panic, take much memory or give invalid geometry.

use test_support::{Random, scratch};

use crate::memory::peak_of;
use crate::samples::{self, MTL, OBJ, PLY, STL};
use crate::*;

const MOST_BYTES: usize = 64 << 20;

const WORDS: [&str; 20] = [
    "0",
    "1",
    "-1",
    "2",
    "3",
    "255",
    "5121",
    "5125",
    "65536",
    "16777216",
    "4294967295",
    "9223372036854775807",
    "18446744073709551615",
    "1e38",
    "-3e38",
    "1e-45",
    "nan",
    "0,5",
    "\\\n",
    "/",
];

/// A model and its neighbours, of which the first file is damaged.
struct Case {
    files: Vec<(&'static str, Vec<u8>)>,
    model: &'static str,
}

fn cases() -> Vec<Case> {
    let text = |json: serde_json::Value| json.to_string().into_bytes();
    let obj = [("a.obj", OBJ.into()), ("a.mtl", MTL.into()), ("a.png", samples::png(2, [9; 4]))];
    let mut sets: Vec<Vec<(_, Vec<u8>)>> = vec![
        obj.into(),
        vec![("a.stl", STL.into())],
        vec![("a.stl", samples::binary_stl(b"solid COLOR=abcd", &[1, 0x8000]))],
        vec![("a.ply", PLY.into())],
        vec![("a.ply", PLY.replace("face", "tristrips").into())],
        vec![("a.ply", samples::binary_ply(true))],
        vec![("a.gltf", text(samples::instanced_gltf()))],
    ];
    let mut packed = vec![];
    if cfg!(feature = "draco") {
        packed.extend([0, 10].map(samples::draco_gltf));
    }
    if cfg!(feature = "meshopt") {
        packed.push(samples::meshopt_gltf("KHR_meshopt_compression"));
    }
    if cfg!(feature = "ktx2") {
        packed
            .extend([false, true].map(|zstandard| (samples::textured_gltf("a.bin"), samples::ktx2([9; 4], zstandard))));
    }
    #[cfg(feature = "image-formats")]
    for format in ["jpg", "webp", "bmp", "tga", "hdr"].into_iter().filter_map(image::ImageFormat::from_extension) {
        packed.push((samples::textured_gltf("a.bin"), samples::encoded(format, [9; 3])));
    }
    sets.extend(packed.into_iter().map(|(file, buffer)| vec![("a.gltf", text(file)), ("a.bin", buffer)]));
    let each_first = |set: &Vec<(&'static str, Vec<u8>)>| -> Vec<Case> {
        (0..set.len()).map(|first| Case { files: [&set[first..], &set[..first]].concat(), model: set[0].0 }).collect()
    };
    sets.iter().flat_map(each_first).collect()
}

fn damage(file: &mut Vec<u8>, random: &mut Random) {
    let at = random.below(file.len());
    let end = file.len().min(at + 1 + random.below(24));
    match random.below(if file.is_ascii() { 12 } else { 6 }) {
        0 => file[at] ^= 1 << random.below(8),
        1 => file[at] = random.below(256) as u8,
        2 => file[at..end.min(at + 4)].fill([0, 0x7f, 0x80, 0xff][random.below(4)]),
        3 => _ = file.drain(at..end),
        4 => file.truncate(at),
        5 => {
            let (piece, to) = (file[at..end].to_vec(), random.below(file.len()));
            file.splice(to..to, piece);
        }
        // Another number in the place of one keeps a text well formed, and so reaches further.
        _ => {
            let start = at + file[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
            let length = file[start..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
            file.splice(start..start + length, WORDS[random.below(WORDS.len())].bytes());
        }
    }
}

/// Whether the damaged case still loaded.
fn survives(case: &Case, seed: u64) -> bool {
    let (mut random, mut damaged) = (Random(seed), case.files[0].1.clone());
    for _ in 0..=random.below(3) {
        if !damaged.is_empty() {
            damage(&mut damaged, &mut random);
        }
    }
    let mut files: Vec<_> = case.files.iter().map(|(name, file)| (*name, &file[..])).collect();
    files[0].1 = &damaged;
    let model = files.iter().find(|(name, _)| *name == case.model).unwrap().1;
    let mut limits = Limits::default();
    (limits.decompressed_bytes, limits.pixels, limits.vertices) = (16 << 20, 1 << 20, 1 << 20);

    let (result, peak) = peak_of(|| std::panic::catch_unwind(|| load_among(limits, case.model, model, &files)));
    let is_sound = match &result {
        Ok(Ok(model)) => meshes(model).iter().all(|mesh| mesh.geometry.data().validate().is_ok()),
        Ok(Err(error)) => !error.cause.is_empty() && !error.cause.contains(char::is_control),
        Err(_) => false,
    };
    if !is_sound || peak > MOST_BYTES {
        let kept = scratch("assets-mutation").join(files[0].0);
        std::fs::write(&kept, &damaged).unwrap();
        panic!("seed {seed} took {peak} bytes and gave {:?}; see {}", result.map(|it| it.map(drop)), kept.display());
    }
    matches!(result, Ok(Ok(_)))
}

#[test]
fn damaged_files_load_or_fail_cleanly() {
    let seeds = std::env::var("CHIARO_MUTATIONS").map_or(400, |count| count.parse().unwrap());
    for case in cases() {
        let loaded = (0..seeds).filter(|&seed| survives(&case, seed)).count();
        assert!(loaded > 0, "no damage to {} gets past the first checks", case.files[0].0);
    }
}
