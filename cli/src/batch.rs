//! `chiaro render`: which picture each model becomes, and the run through all of them.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use crate::args::Rendering;
use crate::error::Failure;
use crate::render::Studio;
use crate::save::{self, Format};
use crate::terminal::{print, shown};

pub fn render(options: &Rendering) -> Result<(), Failure> {
    let jobs = match (&options.file, &options.out_dir, &options.models[..]) {
        (Some(file), _, [model]) => vec![(model.as_path(), file.clone())],
        (None, Some(folder), _) => outputs(options, folder),
        _ => return Err(Failure::Usage("-o names one picture; for several models, use --out-dir")),
    };
    let format = options.file.as_deref().and_then(Format::of).unwrap_or(options.format);
    let mut studio = Studio::new(&options.picture, format)?;
    let bar = if jobs.len() > 1 { ProgressBar::new(jobs.len() as u64) } else { ProgressBar::hidden() };
    bar.set_style(
        ProgressStyle::with_template("{bar:30} {pos}/{len}, {eta} left {wide_msg}").unwrap_or_else(|_| bar.style()),
    );
    let (mut failed, mut skipped) = (Vec::new(), 0);
    for (model, output) in bar.wrap_iter(jobs.iter()) {
        if options.skip_existing && save::files(output, options.picture.turntable).iter().all(|file| file.exists()) {
            skipped += 1;
            continue;
        }
        bar.set_message(shown(model));
        let rendered = options.loading.load(model, options.picture.axes()).and_then(|loaded| {
            if let Some(folder) = output.parent().filter(|_| options.out_dir.is_some()) {
                std::fs::create_dir_all(folder).map_err(|cause| Failure::Folder { folder: folder.into(), cause })?;
            }
            studio.render(loaded, options.loading.time.is_none(), model, output, &|line| {
                bar.suspend(|| eprintln!("{line}"))
            })
        });
        match rendered {
            Err(failure) if options.file.is_some() || failure.stops_all() => return Err(failure),
            Err(failure) => {
                bar.suspend(|| eprintln!("error: {failure}"));
                failed.push(shown(model));
            }
            Ok(()) => {}
        }
    }
    bar.finish_and_clear();
    if options.out_dir.is_some() {
        let rendered = jobs.len() - skipped - failed.len();
        print(&format!("{rendered} rendered, {skipped} skipped, {} failed", failed.len())).map_err(Failure::Output)?;
    }
    if failed.is_empty() { Ok(()) } else { Err(Failure::Some(failed)) }
}

/// Each model once, with its picture. That has the model's name; where two would share it, both keep their paths.
fn outputs<'a>(options: &'a Rendering, folder: &Path) -> Vec<(&'a Path, PathBuf)> {
    let mut seen = HashSet::new();
    let models: Vec<_> = options.models.iter().filter(|model| seen.insert(kept_path(model))).collect();
    let short = |model: &Path| PathBuf::from(model.file_stem().unwrap_or_default());
    let mut names: Vec<_> =
        models.iter().map(|it| if options.keep_paths { kept_path(it) } else { short(it) }).collect();
    // Many file systems do not tell letter case apart.
    let folded = |name: &PathBuf| name.to_string_lossy().to_lowercase();
    let mut counts = HashMap::<_, usize>::new();
    names.iter().for_each(|name| *counts.entry(folded(name)).or_default() += 1);
    let mut taken = HashSet::new();
    for (name, model) in names.iter_mut().zip(&models) {
        if counts[&folded(name)] > 1 {
            *name = kept_path(model);
        }
        while !taken.insert(folded(name)) {
            name.as_mut_os_string().push("+");
        }
        name.as_mut_os_string().push(format!(".{}", options.format.extension()));
    }
    models.into_iter().zip(names).map(|(model, name)| (model.as_path(), folder.join(name))).collect()
}

/// A path that stays below any folder, and that no other path gives: `..` becomes `_up`, and a root `_root`.
fn kept_path(model: &Path) -> PathBuf {
    let part = |part: Component<'_>| match part {
        Component::CurDir => None,
        Component::ParentDir => Some("_up".into()),
        Component::RootDir => Some("_root".into()),
        Component::Prefix(drive) => {
            Some(format!("_{}", drive.as_os_str().to_string_lossy().replace([':', '\\', '?'], "")).into())
        }
        Component::Normal(name) if name.as_encoded_bytes().starts_with(b"_") => {
            Some(OsString::from_iter(["_".as_ref(), name]))
        }
        Component::Normal(name) => Some(name.to_owned()),
    };
    model.components().filter_map(part).collect()
}
