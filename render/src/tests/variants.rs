//! A shader holds what its material's code does, and not what that code's words suggest.

use chiaro_core::gpu::PipelineDesc;

use super::*;

/// The pipeline that draws a lit cube whose `fn surface` has these statements.
fn pipeline_of(declarations: &str, statements: &str) -> PipelineDesc {
    let source = format!(
        "{declarations}\nfn surface(in: Fragment) -> Surface {{ var out = default_surface(in); {statements} return out; }}"
    );
    let mut bench = Bench::new();
    bench.scene.add(cube(Material::from_wgsl(&source).unwrap()));
    bench.frame();
    let mut calls = bench.recording.take().into_iter();
    calls.find_map(|call| if let Call::CreatePipeline(_, desc) = call { Some(desc) } else { None }).unwrap()
}

#[test]
fn an_attribute_is_read_only_if_code_that_runs_reads_it() {
    let reads_uv = |declarations, statements| {
        pipeline_of(declarations, statements).shader.inputs().iter().any(|input| input.name == "uv")
    };
    assert!(reads_uv("", "out.color.r = in.uv.x;"));
    assert!(reads_uv(
        "fn across(point: Fragment) -> f32 { var copy = point; return copy.uv.x; }",
        "out.color.r = across(in);"
    ));
    assert!(!reads_uv("", "let uv = 0.5; out.color.r = uv;"));
    assert!(!reads_uv("struct Own { uv: f32 }", "out.color.r = Own(in.normal.x).uv;"));
    assert!(!reads_uv("fn never_called(in: Fragment) -> f32 { return in.uv.x; }", ""));
}

#[test]
fn a_layer_is_lit_only_if_the_surface_sets_it() {
    let reads_backdrop = |declarations, statements| {
        pipeline_of(declarations, statements).shader.textures().iter().any(|slot| slot.name == "chiaro_backdrop")
    };
    assert!(reads_backdrop("", "out.transmission = 1.0;"));
    assert!(reads_backdrop(
        "fn clear(surface: ptr<function, Surface>) { (*surface).transmission = 1.0; }",
        "clear(&out);"
    ));
    assert!(!reads_backdrop("var<uniform> transmission: f32;", "out.alpha = 1.0 - transmission;"));
}
