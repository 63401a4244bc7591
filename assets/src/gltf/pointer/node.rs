//! The values of lights, cameras and morphed meshes that a pointer can name.

use std::f32::consts::PI;

use chiaro_core::Color;
use chiaro_geometry::Angle;
use chiaro_light::{Light, LightKind};
use chiaro_scene::{Binding, Node, Projection};

/// One value of what a node holds, in glTF's units.
#[derive(Clone, Copy, Debug)]
pub enum NodeValue {
    Weight(usize),
    Light(LightValue),
    Camera(CameraValue),
}

#[derive(Clone, Copy, Debug)]
pub enum LightValue {
    Color,
    Intensity,
    Range,
    InnerCone,
    OuterCone,
}

#[derive(Clone, Copy, Debug)]
pub enum CameraValue {
    FieldOfView,
    Aspect,
    HalfWidth,
    HalfHeight,
    Near,
    Far,
}

impl NodeValue {
    pub fn of_light(path: &str) -> Option<Self> {
        Some(Self::Light(match path {
            "color" => LightValue::Color,
            "intensity" => LightValue::Intensity,
            "range" => LightValue::Range,
            "spot/innerConeAngle" => LightValue::InnerCone,
            "spot/outerConeAngle" => LightValue::OuterCone,
            _ => return None,
        }))
    }

    pub fn of_camera(path: &str) -> Option<Self> {
        Some(Self::Camera(match path {
            "perspective/yfov" => CameraValue::FieldOfView,
            "perspective/aspectRatio" => CameraValue::Aspect,
            "orthographic/xmag" => CameraValue::HalfWidth,
            "orthographic/ymag" => CameraValue::HalfHeight,
            "perspective/znear" | "orthographic/znear" => CameraValue::Near,
            "perspective/zfar" | "orthographic/zfar" => CameraValue::Far,
            _ => return None,
        }))
    }

    /// Whether a node holds the kind of thing that has this value.
    pub fn is_in(self, node: &Node) -> bool {
        match self {
            Self::Weight(_) => node.mesh().is_some(),
            Self::Light(_) => node.light().is_some(),
            Self::Camera(_) => node.camera().is_some(),
        }
    }
}

impl Binding for NodeValue {
    fn width(&self) -> usize {
        if matches!(self, Self::Light(LightValue::Color)) { 3 } else { 1 }
    }

    fn read(&self, node: &Node) -> Vec<f32> {
        let numbers = match *self {
            Self::Weight(index) => weight(node, index).map(|weight| vec![weight]),
            Self::Light(value) => node.light().and_then(|light| value.read(light)),
            Self::Camera(value) => value.read(node).map(|number| vec![number]),
        };
        numbers.unwrap_or_else(|| vec![0.0; self.width()])
    }

    fn write(&self, node: &mut Node, numbers: &[f32]) {
        match *self {
            Self::Weight(index) => {
                if let Some(deformation) = node.mesh_mut().and_then(|mesh| mesh.deformation.as_mut()) {
                    deformation.weights.resize(deformation.weights.len().max(index + 1), 0.0);
                    deformation.weights[index] = numbers[0];
                }
            }
            Self::Light(value) => {
                if let Some(light) = node.light_mut() {
                    value.write(light, numbers);
                }
            }
            Self::Camera(value) => value.write(node, numbers[0]),
        }
    }
}

fn weight(node: &Node, index: usize) -> Option<f32> {
    node.mesh()?.deformation.as_ref()?.weights.get(index).copied()
}

impl LightValue {
    fn read(self, light: &Light) -> Option<Vec<f32>> {
        Some(match (self, light.kind) {
            (Self::Color, _) => light.color.rgb().to_array().into(),
            (Self::Intensity, _) => vec![light.intensity * PI],
            (Self::Range, _) => vec![light.range?],
            (Self::InnerCone, LightKind::Spot(cone)) => vec![cone.inner_radians],
            (Self::OuterCone, LightKind::Spot(cone)) => vec![cone.outer_radians],
            _ => return None,
        })
    }

    fn write(self, light: &mut Light, numbers: &[f32]) {
        match (self, &mut light.kind) {
            (Self::Color, _) => light.color = Color::linear(numbers[0], numbers[1], numbers[2]),
            (Self::Intensity, _) => light.intensity = numbers[0] / PI,
            (Self::Range, _) => light.range = Some(numbers[0]).filter(|range| *range > 0.0),
            (Self::InnerCone, LightKind::Spot(cone)) => cone.inner_radians = numbers[0],
            (Self::OuterCone, LightKind::Spot(cone)) => cone.outer_radians = numbers[0],
            _ => {}
        }
    }
}

impl CameraValue {
    fn read(self, node: &Node) -> Option<f32> {
        let camera = node.camera()?;
        Some(match (self, camera.projection) {
            (Self::FieldOfView, Projection::Perspective { fov }) => fov.to_radians(),
            (Self::Aspect, _) => node.frame_aspect()?,
            (Self::HalfWidth, Projection::Orthographic { height }) => height / 2.0 * node.frame_aspect()?,
            (Self::HalfHeight, Projection::Orthographic { height }) => height / 2.0,
            (Self::Near, _) => camera.near,
            (Self::Far, _) => camera.far,
            _ => return None,
        })
    }

    fn write(self, node: &mut Node, number: f32) {
        let mut aspect = node.frame_aspect();
        let Some(camera) = node.camera_mut() else { return };
        match (self, &mut camera.projection) {
            (Self::FieldOfView, Projection::Perspective { fov }) => *fov = Angle::radians(number),
            (Self::Aspect, _) => aspect = Some(number),
            (Self::HalfWidth, Projection::Orthographic { height }) => aspect = Some(2.0 * number.abs() / *height),
            (Self::HalfHeight, Projection::Orthographic { height }) => {
                // The frame keeps its width.
                aspect = aspect.map(|aspect| aspect * *height / (2.0 * number.abs()));
                *height = 2.0 * number.abs();
            }
            (Self::Near, _) => camera.near = number,
            (Self::Far, _) => camera.far = number,
            _ => {}
        }
        node.set_frame_aspect(aspect);
    }
}
