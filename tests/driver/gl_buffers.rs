//! OpenGL buffers are never written while the GPU may be reading them, and still hold what was written.

use chiaro::gpu::*;
use chiaro::prelude::Rect;
use chiaro::shader::Shader;
use test_support::Random;

use crate::gl_spy::{Host, calls, spy};

const TEXELS: u32 = 256;
const BYTES: usize = 16 * TEXELS as usize;
const SUBMITS: u32 = 150;

/// Copies the start of a buffer into one row of a texture at each submit.
struct Recorder<'a> {
    device: &'a mut Device,
    buffer: BufferId,
    pipeline: PipelineId,
    rows: TextureId,
    /// What the buffer should hold now, and what it should have held at each submit.
    content: Vec<u8>,
    history: Vec<u8>,
}

impl<'a> Recorder<'a> {
    fn new(device: &'a mut Device) -> Self {
        let source = "var<uniform> data: array<vec4u, 256>;
            @vertex fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
                return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0.0, 1.0); }
            @fragment fn fragment(@builtin(position) at: vec4f) -> @location(0) vec4u { return data[u32(at.x)]; }";
        let desc = PipelineDesc::new(Shader::new("row", source).unwrap(), TargetLayout::color(Format::Rgba32Uint));
        let mut recorder = Self {
            // Most of it is a tail that is never written.
            buffer: device.create_buffer(BufferDesc::new(BufferUsage::Uniform, 16 * BYTES)).unwrap(),
            pipeline: device.create_pipeline(&desc).unwrap(),
            rows: device.create_texture(TextureDesc::target((TEXELS, SUBMITS), Format::Rgba32Uint)).unwrap(),
            device,
            content: vec![0; BYTES],
            history: Vec::new(),
        };
        recorder.write(0, &[7; BYTES]);
        recorder
    }

    fn write(&mut self, offset: usize, data: &[u8]) {
        self.device.write_buffer(self.buffer, offset as u64, data).unwrap();
        self.content[offset..offset + data.len()].copy_from_slice(data);
    }

    fn submit(&mut self) {
        let row = Rect::new(0, (self.history.len() / BYTES) as u32, TEXELS, 1);
        let draws = DrawList::from(Draw::new(self.pipeline, 0..3).uniforms(&[self.buffer.into()]));
        let mut graph = Graph::new();
        let rows = graph.import("rows", self.rows);
        graph.add(Pass::new("row").color(rows, Load::Keep).draw(Section::from(draws).viewport(row)));
        self.device.submit(&graph).unwrap();
        self.history.extend(&self.content);
    }

    fn assert_history(&mut self) {
        let recorded = self.device.read_texture(self.rows, chiaro::Size::new(TEXELS, SUBMITS)).unwrap();
        for (submit, (found, expected)) in recorded.chunks(BYTES).zip(self.history.chunks(BYTES)).enumerate() {
            assert!(found == expected, "submit {submit} saw other bytes than were written");
        }
    }
}

#[test]
fn scattered_writes_reach_each_submit_however_far_the_gpu_lags() {
    // The last is far enough for storage to be orphaned.
    for lag in [0, 1, 3, 100] {
        let host = Host::new();
        spy(|spy| spy.lag = lag);
        let mut renderer = host.renderer();
        let mut recorder = Recorder::new(renderer.renderer().device_mut());
        let mut random = Random(5);
        for _ in 0..SUBMITS {
            for _ in 0..random.below(5) {
                let offset = 4 * random.below(BYTES / 4);
                let length = (4 + 4 * random.below(100)).min(BYTES - offset);
                let data: Vec<_> = (0..length).map(|_| random.below(256) as u8).collect();
                recorder.write(offset, &data);
            }
            recorder.submit();
        }
        assert_eq!(spy(|spy| [spy.hazards, spy.stalls]), [0, 0], "at a lag of {lag}");
        assert_eq!(calls("glFinish"), 0);
        assert!(calls("glGenBuffers") <= (lag + 2).min(65), "{} buffers at a lag of {lag}", calls("glGenBuffers"));
        recorder.assert_history();
    }
}

#[test]
fn steady_writes_allocate_nothing_and_copy_only_what_was_missed() {
    let host = Host::new();
    spy(|spy| spy.lag = 2);
    let mut renderer = host.renderer();
    let mut recorder = Recorder::new(renderer.renderer().device_mut());
    for submit in 0..40 {
        if submit == 10 {
            assert!(spy(|spy| spy.copied_bytes) <= 3 * BYTES, "the unused tail was copied");
            spy(|spy| {
                spy.calls.clear();
                spy.copied_bytes = 0;
            });
        }
        recorder.write(256, &[submit; 512]);
        if submit == 20 {
            recorder.write(2048, &[submit; 16]);
        }
        recorder.submit();
    }
    assert_eq!(["glGenBuffers", "glBufferData", "glGetError"].map(calls), [0; 3]);
    assert_eq!(calls("glBufferSubData"), 31);
    // The one write that was not repeated goes once to each other version.
    assert!((16..=3 * 16).contains(&spy(|spy| spy.copied_bytes)));
    recorder.assert_history();
}

#[test]
fn a_buffer_that_is_no_longer_rewritten_goes_back_to_one_version() {
    let host = Host::new();
    spy(|spy| spy.lag = 2);
    let mut renderer = host.renderer();
    let mut recorder = Recorder::new(renderer.renderer().device_mut());
    for submit in 0..5 {
        recorder.write(4 * usize::from(submit), &[submit; 4]);
        recorder.submit();
    }
    assert!(calls("glGenBuffers") > 1 && calls("glDeleteBuffers") == 0);
    for _ in 0..1100 {
        recorder.device.submit(&Graph::new()).unwrap();
    }
    assert_eq!(calls("glGenBuffers") - calls("glDeleteBuffers"), 1);
    recorder.submit();
    recorder.assert_history();
}

#[test]
fn a_write_that_finds_no_memory_is_an_error_and_changes_nothing() {
    let host = Host::new();
    spy(|spy| spy.lag = 2);
    let mut renderer = host.renderer();
    let mut recorder = Recorder::new(renderer.renderer().device_mut());
    recorder.submit();
    spy(|spy| spy.allocation_error = chiaro::embed::glow::OUT_OF_MEMORY);
    let error = recorder.device.write_buffer(recorder.buffer, 0, &[1; 4]).unwrap_err();
    assert!(error.to_string().contains("out of memory"), "{error}");
    recorder.submit();
    recorder.write(4, &[2; 4]);
    recorder.submit();
    recorder.assert_history();
}
