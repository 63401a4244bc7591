//! The viewer's side panel.

use std::collections::BTreeMap;

use chiaro::prelude::*;
use chiaro::schema::{Schema, Value};
use chiaro::ui::egui::{self, CollapsingHeader, DragValue, Ui};
use chiaro::{Settings, Stats};

use super::slider::SectionSlider;

/// A list shows no more, since each row is laid out in every frame.
const MOST_ROWS: usize = 500;
/// The tree is drawn by recursion.
const DEEPEST: usize = 64;

/// Lays out the panel, and returns the part of the window that it leaves.
pub fn show(frame: &mut Frame<'_>, scene: &mut Scene, slider: &mut SectionSlider, stats: Stats) -> Rect {
    let (mut settings, device) = (frame.renderer().settings().clone(), frame.renderer().info().name.clone());
    let free = frame.ui(|ui| {
        egui::Panel::left("model").default_size(230.0).show(ui, |ui| {
            egui::ScrollArea::both().auto_shrink(false).show(ui, |ui| {
                CollapsingHeader::new("Scene").default_open(true).show(ui, |ui| {
                    let roots: Vec<_> = scene.roots().collect();
                    tree(ui, scene, &roots, 0);
                });
                ui.collapsing("Materials", |ui| materials(ui, scene));
                ui.collapsing("Lights", |ui| lights(ui, scene));
                ui.collapsing("Effects", |ui| effects(ui, &mut settings));
                CollapsingHeader::new("Section").default_open(true).show(ui, |ui| slider.show(ui));
                CollapsingHeader::new("Statistics").default_open(true).show(ui, |ui| {
                    let Stats { passes, draws, triangles, live_textures, live_buffers, .. } = stats;
                    ui.label(format!("{device}\n{passes} passes, {draws} draws\n{triangles} triangles"));
                    ui.label(format!("{live_textures} textures, {live_buffers} buffers"));
                });
            });
        });
    });
    *frame.renderer().settings_mut() = settings;
    free
}

fn title(scene: &Scene, id: NodeId) -> String {
    let node = &scene[id];
    let kind = node.mesh().map(|_| "mesh").or(node.light().map(|_| "light")).or(node.camera().map(|_| "camera"));
    node.name().map_or_else(|| format!("{} {}", kind.unwrap_or("group"), id.index()), Into::into)
}

fn tree(ui: &mut Ui, scene: &mut Scene, nodes: &[NodeId], depth: usize) {
    for &id in nodes.iter().take(MOST_ROWS) {
        let (mut visible, children) =
            (scene[id].is_visible(), scene.children(id).take(MOST_ROWS + 1).collect::<Vec<_>>());
        if ui.checkbox(&mut visible, title(scene, id)).changed() {
            scene[id].set_visible(visible);
        }
        if !children.is_empty() && depth < DEEPEST {
            CollapsingHeader::new("children").id_salt(id).show(ui, |ui| tree(ui, scene, &children, depth + 1));
        }
    }
    if nodes.len() > MOST_ROWS {
        ui.label("and more");
    }
}

/// A widget for each number and colour. Returns what was changed.
fn parameters(ui: &mut Ui, schema: &Schema, get: impl Fn(&str) -> Option<Value>) -> Option<(String, Value)> {
    let rows = schema.uniforms().iter().filter_map(|uniform| {
        let name = uniform.name();
        let mut value = get(name)?;
        let row = ui.horizontal(|ui| {
            ui.label(name);
            match &mut value {
                Value::F32(number) => {
                    let speed = (number.abs() / 100.0).max(0.005);
                    ui.add(DragValue::new(number).speed(speed)).changed()
                }
                Value::Vec3(color) => ui.color_edit_button_rgb(color.as_mut()).changed(),
                Value::Vec4(color) => ui.color_edit_button_rgba_unmultiplied(color.as_mut()).changed(),
                _ => false,
            }
        });
        row.inner.then(|| (name.to_owned(), value))
    });
    rows.last()
}

fn materials(ui: &mut Ui, scene: &Scene) {
    let all: BTreeMap<_, _> =
        scene.iter().filter_map(|(id, node)| node.mesh().map(|it| (it.material.id(), (id, &it.material)))).collect();
    for (key, (user, material)) in all.into_iter().take(MOST_ROWS) {
        CollapsingHeader::new(format!("of {}", title(scene, user))).id_salt(key).show(ui, |ui| {
            let change = parameters(ui, &material.schema(), |name| material.get(name).ok());
            if let Some(Err(error)) = change.map(|(name, value)| material.set(&name, value)) {
                eprintln!("error: {error}");
            }
        });
    }
}

fn lights(ui: &mut Ui, scene: &mut Scene) {
    let all: Vec<_> = scene.iter().filter_map(|(id, node)| Some((id, node.light()?.clone()))).take(MOST_ROWS).collect();
    for (id, mut light) in all {
        ui.label(title(scene, id));
        let (mut color, mut casts, speed) =
            (light.color.rgb(), light.shadows.is_some(), (light.intensity / 100.0).max(0.005));
        let row = ui.horizontal(|ui| {
            ui.color_edit_button_rgb(color.as_mut())
                | ui.add(DragValue::new(&mut light.intensity).speed(speed))
                | ui.checkbox(&mut casts, "shadows")
        });
        if row.inner.changed() {
            (light.color, light.shadows) = (color.extend(1.0).into(), casts.then(|| light.shadows.unwrap_or_default()));
            scene[id].light_mut().into_iter().for_each(|it| *it = light.clone());
        }
    }
}

fn effects(ui: &mut Ui, settings: &mut Settings) {
    ui.add(egui::Slider::new(&mut settings.exposure, 0.1..=10.0).logarithmic(true).text("exposure"));
    for name in Effect::BUILT_IN.iter().filter(|name| **name != "additive_blend") {
        let active = settings.effects.iter().position(|effect| effect.name() == *name);
        match (ui.checkbox(&mut active.is_some(), *name).changed(), active) {
            (true, Some(index)) => _ = settings.effects.remove(index),
            (true, None) => settings.effects.extend(Effect::built_in(name)),
            (false, Some(index)) => {
                let effect = &settings.effects[index];
                let change = ui.indent(name, |ui| parameters(ui, &effect.schema(), |key| effect.get(key).ok())).inner;
                if let Some(Err(error)) = change.map(|(key, value)| effect.set(&key, value)) {
                    eprintln!("error: {error}");
                }
            }
            (false, None) => {}
        }
    }
}
