//! Notices when a model's files change.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use chiaro::Waker;
use chiaro::assets::{Folder, Resolver};

const INTERVAL: Duration = Duration::from_millis(150);

/// The time and length of each file; `None` for one that is missing.
pub type Stamps = Vec<(PathBuf, Option<(SystemTime, u64)>)>;

fn stamp(path: PathBuf) -> (PathBuf, Option<(SystemTime, u64)>) {
    let stamp = path.metadata().ok().and_then(|it| Some((it.modified().ok()?, it.len())));
    (path, stamp)
}

/// A model's folder, which notes the state of each file that is asked of it.
pub struct Noted<'a> {
    model: &'a Path,
    folder: Folder,
    stamps: Mutex<Stamps>,
}

impl<'a> Noted<'a> {
    pub fn new(model: &'a Path, folder: Folder) -> Self {
        Self { model, folder, stamps: Mutex::new(vec![stamp(model.into())]) }
    }

    pub fn into_stamps(self) -> Stamps {
        self.stamps.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Resolver for Noted<'_> {
    fn read(&self, name: &str) -> std::io::Result<Vec<u8>> {
        self.read_at_most(name, u64::MAX)
    }

    fn read_at_most(&self, name: &str, bytes: u64) -> std::io::Result<Vec<u8>> {
        self.stamps.lock().unwrap_or_else(PoisonError::into_inner).push(stamp(self.model.with_file_name(name)));
        self.folder.read_at_most(name, bytes)
    }
}

/// Reports one change, once the files have stopped changing. Its thread ends then, or when this is dropped.
pub struct Watch(Receiver<bool>);

impl Watch {
    pub fn new(as_loaded: Stamps, waker: Waker) -> Self {
        let (sender, receiver) = channel();
        std::thread::spawn(move || {
            let mut last = as_loaded.clone();
            loop {
                std::thread::sleep(INTERVAL);
                let now: Stamps = last.iter().map(|(path, _)| stamp(path.clone())).collect();
                let settled = now != as_loaded && now == last;
                if sender.send(settled).is_err() || settled {
                    break;
                }
                last = now;
            }
            waker.wake();
        });
        Self(receiver)
    }

    pub fn has_changed(&self) -> bool {
        self.0.try_iter().any(|changed| changed)
    }
}
