//! A private X server, and a program in a real window on it.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use chiaro_core::{Image, Size};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(40);

/// A process that is killed when dropped.
#[derive(Debug)]
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // It may have ended by itself.
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// An Xvfb server with no window manager, so a window lies at the top left with no frame.
#[derive(Debug)]
pub struct Desktop {
    _server: Running,
    display: String,
    folder: PathBuf,
}

impl Desktop {
    /// Starts a server on a free display.
    pub fn new(name: &str) -> Self {
        let folder = crate::scratch(name);
        let mut command = Command::new("Xvfb");
        command
            .args([
                "-displayfd",
                "1",
                "-screen",
                "0",
                "1280x800x24",
                "-nolisten",
                "tcp",
                "-nocursor",
                "-noreset",
                "-fbdir",
            ])
            .arg(&folder);
        let mut server = Running(
            command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb is needed; run scripts/setup"),
        );
        let number =
            BufReader::new(server.0.stdout.as_mut().unwrap()).lines().next().expect("Xvfb did not start").unwrap();
        Self { _server: server, display: format!(":{number}"), folder }
    }

    /// The folder in which programs run.
    pub fn folder(&self) -> &std::path::Path {
        &self.folder
    }

    /// The value of `DISPLAY` that names it.
    pub fn display(&self) -> &str {
        &self.display
    }

    /// Starts a program, and waits for a window whose title holds `title`.
    pub fn start(&self, command: &mut Command, title: &str) -> Program<'_> {
        let errors = std::fs::File::create(self.folder.join("stderr.txt")).unwrap();
        let process =
            Running(command.env("DISPLAY", &self.display).current_dir(&self.folder).stderr(errors).spawn().unwrap());
        let mut program = Program { desktop: self, process, window: String::new() };
        let find = || {
            self.try_xdotool(&["search", "--limit", "1", "--onlyvisible", "--name", title])
                .filter(|found| !found.is_empty())
        };
        program.window = program.wait_for("a window", find);
        program.send("windowfocus --sync WINDOW");
        program
    }

    fn try_xdotool(&self, arguments: &[&str]) -> Option<String> {
        let output = Command::new("xdotool")
            .args(arguments)
            .env("DISPLAY", &self.display)
            .output()
            .expect("xdotool is needed; run scripts/setup");
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().into())
    }
}

/// A program with a window.
#[derive(Debug)]
pub struct Program<'a> {
    desktop: &'a Desktop,
    process: Running,
    window: String,
}

impl Program<'_> {
    /// Runs xdotool, with `WINDOW` standing for this window, and returns what it prints.
    #[track_caller]
    pub fn send(&self, line: &str) -> String {
        let line = line.replace("WINDOW", &self.window);
        self.desktop
            .try_xdotool(&line.split(' ').collect::<Vec<_>>())
            .unwrap_or_else(|| panic!("xdotool {line}: {}", self.errors()))
    }

    /// The X11 id of its window.
    pub fn window_id(&self) -> u32 {
        self.window.parse().unwrap()
    }

    /// What it has written to standard error.
    pub fn errors(&self) -> String {
        std::fs::read_to_string(self.desktop.folder.join("stderr.txt")).unwrap()
    }

    /// The top left of the screen, read from the XWD file that Xvfb draws into.
    pub fn screenshot(&self, size: impl Into<Size>) -> Image {
        let file = std::fs::read(self.desktop.folder.join("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(file.as_chunks().0[index]) as usize;
        let (first, stride) = (field(0) + 12 * field(19), field(12));
        Image::from_fn(size, |x, y| {
            let pixel = &file[first + y as usize * stride + 4 * x as usize..];
            [pixel[2], pixel[1], pixel[0], 255]
        })
    }

    /// Polls until `check` gives something.
    #[track_caller]
    pub fn wait_for<T>(&self, what: &str, mut check: impl FnMut() -> Option<T>) -> T {
        let start = Instant::now();
        while start.elapsed() < PATIENCE {
            match check() {
                Some(found) => return found,
                None => std::thread::sleep(Duration::from_millis(40)),
            }
        }
        self.screenshot((1280, 800)).save(self.desktop.folder.join("screen.png")).unwrap();
        panic!("waited in vain for {what}; see {}\n{}", self.desktop.folder.display(), self.errors());
    }

    /// Waits until the window shows a picture that passes a test, and returns it.
    #[track_caller]
    pub fn wait_to_see(&self, what: &str, size: impl Into<Size> + Copy, test: impl Fn(&Image) -> bool) -> Image {
        self.wait_for(what, || Some(self.screenshot(size)).filter(&test))
    }

    /// Waits until the window shows this very picture.
    #[track_caller]
    pub fn wait_to_show(&self, what: &str, expected: &Image) {
        expected.save(self.desktop.folder.join("expected.png")).unwrap();
        self.wait_to_see(what, expected.size(), |shown| shown == expected);
    }

    /// The clock ticks of CPU time that it has used.
    pub fn cpu_ticks(&self) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/stat", self.process.0.id())).unwrap();
        status
            .rsplit_once(')')
            .unwrap()
            .1
            .split_whitespace()
            .skip(11)
            .take(2)
            .map(|ticks| ticks.parse::<u64>().unwrap())
            .sum()
    }

    /// Waits for it to end, which it must do with success. Returns what it wrote to standard error.
    #[track_caller]
    pub fn finish(mut self) -> String {
        let start = Instant::now();
        while self.process.0.try_wait().unwrap().is_none() {
            assert!(start.elapsed() < PATIENCE, "it did not end: {}", self.errors());
            std::thread::sleep(Duration::from_millis(40));
        }
        assert!(self.process.0.wait().unwrap().success(), "{}", self.errors());
        self.errors()
    }
}
