//! Notices when a model's files change.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, SystemTime};

use chiaro::Waker;

const INTERVAL: Duration = Duration::from_millis(150);

/// The time and length of each file; `None` for one that is missing.
pub type Stamps = Vec<(PathBuf, Option<(SystemTime, u64)>)>;

pub fn stamp(path: PathBuf) -> (PathBuf, Option<(SystemTime, u64)>) {
    let stamp = path.metadata().ok().and_then(|it| Some((it.modified().ok()?, it.len())));
    (path, stamp)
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
