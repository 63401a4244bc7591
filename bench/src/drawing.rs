//! Times the frames of a workload, as `peers/common.rs` does for the peers.

use std::path::PathBuf;
use std::time::Instant;

use chiaro::BackendKind;
use chiaro::gpu::{Device, RecordingBackend};
use chiaro::prelude::*;
use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use crate::clocks::{cpu_ms, epoch_ms, peak_rss_bytes, raster_ms};
use crate::layout::{HEIGHT, Kind, LIGHT_COUNT, Layout, WIDTH};
use crate::workload::Workload;
use crate::{Result, joined, name_of, rounded, scale};

const SIZE: Size = Size::new(WIDTH, HEIGHT);

#[derive(Args)]
pub struct Options {
    /// moving, materials, static, lights, shadows, bloom, meshes or one
    workload: Kind,
    #[arg(long)]
    backend: Backend,
    /// The number of point lights in `lights`
    #[arg(long, value_name = "N", default_value_t = LIGHT_COUNT)]
    lights: usize,
    /// A factor on the number of objects, or in `lights` of lights; `one` stays one
    #[arg(long, default_value_t = 1.0, value_parser = scale)]
    scale: f32,
    /// Turn the camera a little in each frame, so that no list of draws can be kept
    #[arg(long)]
    sway: bool,
    /// Make each object a translucent ring that runs through its neighbours
    #[arg(long)]
    translucent: bool,
    /// How translucent surfaces are put in order
    #[arg(long, value_enum, default_value_t = Order::Sorted)]
    transparency: Order,
    /// Draw with four samples in each pixel
    #[arg(long)]
    multisampled: bool,
    /// Save the last frame
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,
    /// Stop after the first frame
    #[arg(long)]
    first_frame: bool,
    /// Print the passes of one more frame, with their times, to stderr
    #[arg(long)]
    profile: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Backend {
    Gl,
    Wgpu,
    /// No GPU: Chiaro's own CPU time alone
    Recording,
}

#[derive(Clone, Copy, ValueEnum)]
enum Order {
    Sorted,
    Fast,
    Exact,
}

struct Bench {
    workload: Workload,
    backend: Backend,
    renderer: Renderer,
    target: RenderTarget,
    frames: u32,
}

impl Bench {
    fn new(layout: Layout, backend: Backend) -> Result<Self> {
        let mut renderer = match backend {
            Backend::Gl => Renderer::builder().backend(BackendKind::Gl).headless()?,
            Backend::Wgpu => Renderer::builder().backend(BackendKind::Wgpu).headless()?,
            Backend::Recording => Renderer::from_device(Device::new(RecordingBackend::silent())),
        };
        let workload = Workload::new(layout)?;
        renderer.settings_mut().effects = workload.effects();
        Ok(Self { workload, backend, renderer, target: RenderTarget::new(SIZE), frames: 0 })
    }

    /// Updates, draws and waits for the driver. Gives the wall time, the process's CPU time and this thread's.
    fn frame(&mut self) -> Result<[f64; 3]> {
        let (before, wall) = (cpu_ms(), Instant::now());
        self.workload.update(self.frames);
        self.renderer.render_to(&self.target, &self.workload.scene, self.workload.camera)?;
        self.renderer.wait()?;
        self.frames += 1;
        let (wall, after) = (wall.elapsed(), cpu_ms());
        Ok([wall.as_secs_f64() * 1e3, after[0] - before[0], after[1] - before[1]])
    }

    /// Draws until a frame has a picture in it, and gives the moment at which that frame was finished.
    fn first_picture(&mut self) -> Result<f64> {
        while self.frames < 100 {
            self.frame()?;
            let finished = epoch_ms();
            if self.backend == Backend::Recording || coverage(&self.renderer.read_image(&self.target)?) > 0.01 {
                return Ok(finished);
            }
        }
        Err("nothing was drawn".into())
    }

    fn steady_timings(&mut self) -> Result<Value> {
        let last_warm_up = (0..5).try_fold(0.0, |_, _| self.frame().map(|[wall, ..]| wall))?;
        let count = match self.backend {
            _ if last_warm_up > 1000.0 => 8,
            // These frames can take microseconds, so a steady median needs about a second of them.
            Backend::Recording => ((1000.0 / last_warm_up) as usize).clamp(100, 200_000),
            Backend::Gl | Backend::Wgpu => 20,
        };
        let raster = raster_ms();
        let samples = (0..count).map(|_| self.frame()).collect::<Result<Vec<_>>>()?;
        let raster = (raster_ms() - raster) / count as f64;
        let [wall, cpu, main] = [0, 1, 2].map(|column| {
            let mut times: Vec<f64> = samples.iter().map(|sample| sample[column]).collect();
            times.sort_by(f64::total_cmp);
            times
        });
        let median = |times: &[f64]| rounded((times[(count - 1) / 2] + times[count / 2]) / 2.0);
        Ok(json!({
            "frames": count, "wall_ms": median(&wall),
            "wall_min_ms": rounded(wall[0]), "wall_max_ms": rounded(wall[count - 1]),
            "cpu_ms": median(&cpu), "main_thread_cpu_ms": median(&main), "raster_cpu_ms": rounded(raster),
        }))
    }

    /// Has a frame of its own, as the timers would slow the measured ones.
    fn print_profile(&mut self) -> Result<()> {
        self.renderer.set_profiling(true);
        self.frame()?;
        eprint!("{}", self.renderer.profile().ok_or("the renderer gave no profile")?);
        Ok(())
    }
}

/// The share of pixels that are not the black background.
fn coverage(image: &Image) -> f64 {
    image.pixels().iter().filter(|pixel| pixel[..3].iter().any(|&channel| channel > 16)).count() as f64
        / SIZE.area() as f64
}

pub fn measure(options: Options) -> Result<Value> {
    // A runner passes the moment at which it started us, so that loading the binary counts.
    let start =
        std::env::var("PEER_START_NS").ok().and_then(|it| it.parse::<f64>().ok()).map_or_else(epoch_ms, |it| it / 1e6);
    let mut bench = Bench::new(Layout::new(options.workload, options.lights, options.scale), options.backend)?;
    bench.workload.sways = options.sway;
    if options.translucent {
        bench.workload.make_translucent()?;
    }
    let settings = bench.renderer.settings_mut();
    settings.samples = if options.multisampled { Samples::Four } else { Samples::One };
    settings.transparency = match options.transparency {
        Order::Sorted => Transparency::Sorted,
        Order::Fast => Transparency::Fast,
        Order::Exact => Transparency::EXACT,
    };
    let setup_ms = epoch_ms() - start;
    let first_frame_ms = bench.first_picture()? - start;
    let blank_frames = bench.frames - 1;

    let timings = if options.first_frame { json!({}) } else { bench.steady_timings()? };
    let (peak_rss_mib, stats) = (peak_rss_bytes() >> 20, bench.renderer.stats());
    let image = bench.renderer.read_image(&bench.target)?;
    options.png.map(|path| image.save(path)).transpose()?;
    if options.profile {
        bench.print_profile()?;
    }

    let layout = &bench.workload.layout;
    let facts = json!({
        "peer": format!("chiaro-{}", name_of(options.backend)), "workload": options.workload.name(), "options": [],
        "objects": layout.positions.len(), "point_lights": layout.point_lights.len(),
        "setup_ms": setup_ms.round(), "first_frame_ms": first_frame_ms.round(), "blank_frames": blank_frames,
        "peak_rss_mib": peak_rss_mib, "coverage": rounded(coverage(&image)),
        "adapter": bench.renderer.info().to_string(),
        "draws": stats.draws, "triangles": stats.triangles, "uploaded_bytes": stats.uploaded_bytes,
    });
    Ok(joined([facts, timings]))
}
