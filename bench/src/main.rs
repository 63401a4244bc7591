//! Times one workload and prints one line of JSON. `docs/performance.md` has the method.

mod clocks;
mod workload;

use std::path::PathBuf;
use std::time::Instant;

use chiaro::BackendKind;
use chiaro::gpu::{Device, RecordingBackend};
use chiaro::prelude::*;
use clap::{Parser, ValueEnum};
use serde_json::{Map, Value, json};

use crate::clocks::{cpu_ms, epoch_ms, peak_rss_mib, raster_ms};
use crate::workload::{Kind, Workload};

const SIZE: Size = Size::new(1280, 720);

/// Times one workload and prints one line of JSON.
#[derive(Parser)]
struct Arguments {
    workload: Kind,
    #[arg(long)]
    backend: Backend,
    /// Save the last frame
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,
    /// Stop after the first frame
    #[arg(long)]
    first_frame: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Backend {
    Gl,
    Wgpu,
    /// No GPU: Chiaro's own CPU time alone
    Recording,
}

struct Bench {
    workload: Workload,
    renderer: Renderer,
    target: RenderTarget,
    frames: u32,
}

impl Bench {
    /// Updates, draws and waits for the driver. Gives the wall time, the process's CPU time and this thread's.
    fn frame(&mut self) -> chiaro::Result<[f64; 3]> {
        let (wall, before) = (Instant::now(), cpu_ms());
        self.workload.update(self.frames);
        self.renderer.render_to(&self.target, &self.workload.scene, self.workload.camera)?;
        self.renderer.wait()?;
        self.frames += 1;
        let after = cpu_ms();
        Ok([wall.elapsed().as_secs_f64() * 1e3, after[0] - before[0], after[1] - before[1]])
    }

    fn steady_timings(&mut self) -> chiaro::Result<Value> {
        let last_warm_up = (0..5).try_fold(0.0, |_, _| self.frame().map(|[wall, ..]| wall))?;
        let count = if last_warm_up > 1000.0 { 8 } else { 20 };
        let raster = raster_ms();
        let samples = (0..count).map(|_| self.frame()).collect::<Result<Vec<_>, _>>()?;
        let raster = (raster_ms() - raster) / count as f64;
        let [wall, cpu, main] = [0, 1, 2].map(|column| {
            let mut times: Vec<f64> = samples.iter().map(|sample| sample[column]).collect();
            times.sort_by(f64::total_cmp);
            times
        });
        let median = |times: &[f64]| rounded((times[(count - 1) / 2] + times[count / 2]) / 2.0);
        Ok(json!({
            "frames": count, "wall_ms": median(&wall), "wall_min_ms": rounded(wall[0]), "wall_max_ms": rounded(wall[count - 1]),
            "cpu_ms": median(&cpu), "main_thread_cpu_ms": median(&main), "raster_cpu_ms": rounded(raster),
        }))
    }
}

fn rounded(number: f64) -> f64 {
    (number * 1e3).round() / 1e3
}

/// The share of pixels that are not the black background.
fn coverage(image: &Image) -> f64 {
    image.pixels().iter().filter(|pixel| pixel[..3].iter().any(|&channel| channel > 16)).count() as f64
        / SIZE.area() as f64
}

fn name_of(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

fn main() -> chiaro::Result<()> {
    // A runner passes the moment at which it started us, so that loading the binary counts.
    let start =
        std::env::var("PEER_START_NS").ok().and_then(|it| it.parse::<f64>().ok()).map_or_else(epoch_ms, |it| it / 1e6);
    let arguments = Arguments::parse();
    let mut renderer = match arguments.backend {
        Backend::Gl => Renderer::builder().backend(BackendKind::Gl).headless()?,
        Backend::Wgpu => Renderer::builder().backend(BackendKind::Wgpu).headless()?,
        Backend::Recording => Renderer::from_device(Device::new(RecordingBackend::silent())),
    };
    renderer.settings_mut().samples = Samples::One;
    let mut bench =
        Bench { workload: Workload::new(arguments.workload)?, renderer, target: RenderTarget::new(SIZE), frames: 0 };
    let setup_ms = epoch_ms() - start;

    // The first frame that counts is the first with a picture in it.
    let (first_frame_ms, blank_frames) = loop {
        bench.frame()?;
        let finished = epoch_ms() - start;
        if arguments.backend == Backend::Recording || coverage(&bench.renderer.read_image(&bench.target)?) > 0.01 {
            break (finished, bench.frames - 1);
        }
        assert!(bench.frames < 100, "nothing was drawn");
    };
    let timings = if arguments.first_frame { json!({}) } else { bench.steady_timings()? };
    let (peak_rss_mib, stats) = (peak_rss_mib(), bench.renderer.stats());
    let image = bench.renderer.read_image(&bench.target)?;
    arguments.png.map(|path| image.save(path)).transpose()?;

    let facts = json!({
        "peer": format!("chiaro-{}", name_of(arguments.backend)), "workload": name_of(arguments.workload), "options": [],
        "point_lights": 0, "setup_ms": setup_ms.round(), "first_frame_ms": first_frame_ms.round(), "blank_frames": blank_frames,
        "peak_rss_mib": peak_rss_mib, "coverage": rounded(coverage(&image)), "adapter": bench.renderer.info().to_string(),
        "draws": stats.draws, "triangles": stats.triangles, "uploaded_bytes": stats.uploaded_bytes,
    });
    let line: Map<_, _> = [facts, timings]
        .iter()
        .filter_map(Value::as_object)
        .flatten()
        .map(|(key, value)| (key.clone(), value.clone()))
        .collect();
    println!("{}", Value::Object(line));
    Ok(())
}
