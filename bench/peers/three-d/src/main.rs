#[path = "../../common.rs"]
mod common;
#[path = "../../egl.rs"]
mod egl;

use common::block::Block;
use common::*;
use three_d::*;

enum Objects {
    /// A three-d `Mesh` owns its buffers, so plain objects cannot share geometry.
    Plain(Vec<Gm<Mesh, PhysicalMaterial>>),
    /// Includes the ground; for workloads whose objects stand still.
    Deferred(Vec<Gm<Mesh, DeferredPhysicalMaterial>>),
    Instanced(Box<Gm<InstancedMesh, PhysicalMaterial>>, Instances),
}

struct ThreeD {
    context: Context,
    color: Texture2D,
    depth: DepthTexture2D,
    camera: Camera,
    objects: Objects,
    ground: Option<Gm<Mesh, PhysicalMaterial>>,
    ambient: AmbientLight,
    sun: Option<DirectionalLight>,
    points: Vec<PointLight>,
}

/// The defaults are Blinn shading and no face culling; the other peers use GGX and cull.
fn material(color: [f32; 3]) -> PhysicalMaterial {
    PhysicalMaterial {
        albedo: color.into(),
        metallic: 0.0,
        roughness: ROUGHNESS,
        lighting_model: LightingModel::Cook(
            NormalDistributionFunction::TrowbridgeReitzGGX,
            GeometryFunction::SmithSchlickGGX,
        ),
        render_states: RenderStates { cull: Cull::Back, ..Default::default() },
        ..Default::default()
    }
}

/// Of side 2, like the built-in cube.
fn dented_cube(object: usize) -> CpuMesh {
    let Block { positions, normals, indices } = Block::of_object(2.0, object);
    CpuMesh {
        positions: Positions::F32(positions.map(Vec3::from).into()),
        normals: Some(normals.map(Vec3::from).into()),
        indices: Indices::U16(indices.into()),
        ..Default::default()
    }
}

fn transform(scene: &Scene, i: usize, frame: u32) -> Mat4 {
    // The built-in cube spans -1..1.
    let scale = if scene.spheres { 1.0 } else { scene.cube_side / 2.0 };
    Mat4::from_translation(scene.positions[i].into())
        * Mat4::from_angle_y(radians(scene.angle(i, frame)))
        * Mat4::from_scale(scale)
}

impl Peer for ThreeD {
    const NAME: &str = "three-d";
    const OPTIONS: &[&str] = &["instanced", "deferred"];

    fn draws(kind: Kind) -> bool {
        kind != Kind::Bloom
    }

    fn new(scene: &Scene) -> Self {
        assert!(!(scene.own_meshes && scene.has("instanced")), "different meshes cannot be instanced");
        // SAFETY: the context is current on this thread.
        let gl = unsafe { context::Context::from_loader_function(egl::make_current()) };
        let context = Context::from_gl_context(gl.into()).unwrap();
        let shape = if scene.spheres { CpuMesh::sphere(16) } else { CpuMesh::cube() };
        let all = 0..scene.positions.len();
        let mut objects = if scene.has("instanced") {
            let instances = Instances {
                transformations: all.clone().map(|i| transform(scene, i, 0)).collect(),
                colors: scene.own_materials.then(|| all.map(|i| scene.color(i).into()).collect()),
                ..Default::default()
            };
            let base = if scene.own_materials { [1.0; 3] } else { OBJECT_COLOR };
            let object = Gm::new(InstancedMesh::new(&context, &instances, &shape), material(base));
            Objects::Instanced(Box::new(object), instances)
        } else {
            let object = |i| {
                let own_shape = scene.own_meshes.then(|| dented_cube(i));
                let mut mesh = Mesh::new(&context, own_shape.as_ref().unwrap_or(&shape));
                mesh.set_transformation(transform(scene, i, 0));
                Gm::new(mesh, material(scene.color(i)))
            };
            Objects::Plain(all.map(object).collect())
        };
        let mut ground = scene.ground.then(|| {
            let mut mesh = Mesh::new(&context, &CpuMesh::square());
            mesh.set_transformation(Mat4::from_angle_x(degrees(-90.0)) * Mat4::from_scale(GROUND_SIZE / 2.0));
            Gm::new(mesh, material(GROUND_COLOR))
        });
        if let (true, Objects::Plain(list)) = (scene.has("deferred"), &mut objects) {
            assert!(!scene.spinning, "deferred is for workloads whose objects stand still");
            let defer = |o: Gm<Mesh, PhysicalMaterial>| {
                Gm::new(o.geometry, DeferredPhysicalMaterial::from_physical_material(&o.material))
            };
            objects = Objects::Deferred(list.drain(..).chain(ground.take()).map(defer).collect());
        }
        // Point lights have no range, only an attenuation polynomial.
        let falloff = Attenuation { constant: 1.0, linear: 0.0, quadratic: 1.0 };
        let points = (0..scene.point_lights.len())
            .map(|i| PointLight::new(&context, 4.0, scene.light_color(i).into(), Vec3::zero(), falloff))
            .collect();
        let (nearest, clamp) = (Interpolation::Nearest, Wrapping::ClampToEdge);
        let viewport = Viewport::new_at_origo(WIDTH, HEIGHT);
        ThreeD {
            color: Texture2D::new_empty::<[u8; 4]>(&context, WIDTH, HEIGHT, nearest, nearest, None, clamp, clamp),
            depth: DepthTexture2D::new::<f32>(&context, WIDTH, HEIGHT, clamp, clamp),
            camera: Camera::new_perspective(
                viewport,
                scene.eye.into(),
                Vec3::zero(),
                scene.up.into(),
                degrees(FOV_DEGREES),
                NEAR,
                FAR,
            ),
            ambient: AmbientLight::new(&context, 0.1, Srgba::WHITE),
            sun: scene.sun.then(|| DirectionalLight::new(&context, 2.0, Srgba::WHITE, SUN.into())),
            objects,
            ground,
            points,
            context,
        }
    }

    fn adapter(&self) -> String {
        // SAFETY: the context is current.
        format!("OpenGL {}", unsafe { self.context.get_parameter_string(context::RENDERER) })
    }

    fn submit(&mut self, scene: &Scene, frame: u32) {
        match &mut self.objects {
            _ if !scene.spinning => {}
            Objects::Deferred(_) => {}
            Objects::Plain(list) => {
                for (i, object) in list.iter_mut().enumerate() {
                    object.set_transformation(transform(scene, i, frame));
                }
            }
            Objects::Instanced(object, instances) => {
                for (i, matrix) in instances.transformations.iter_mut().enumerate() {
                    *matrix = transform(scene, i, frame);
                }
                object.set_instances(instances);
            }
        }
        for (i, light) in self.points.iter_mut().enumerate() {
            light.position = scene.light_position(i, frame).into();
        }

        let mut objects: Vec<&dyn Object> = match &self.objects {
            Objects::Plain(list) => list.iter().map(|o| o as _).collect(),
            Objects::Deferred(list) => list.iter().map(|o| o as _).collect(),
            Objects::Instanced(object, _) => vec![&**object],
        };
        if let (true, Some(sun)) = (scene.shadows, &mut self.sun) {
            sun.generate_shadow_map(SHADOW_SIZE, objects.iter().copied()).unwrap();
        }
        objects.extend(self.ground.iter().map(|o| o as &dyn Object));

        let mut lights: Vec<&dyn Light> = vec![&self.ambient];
        lights.extend(self.sun.iter().map(|l| l as &dyn Light));
        lights.extend(self.points.iter().map(|l| l as &dyn Light));
        RenderTarget::new(self.color.as_color_target(None), self.depth.as_depth_target())
            .clear(ClearState::color_and_depth(0.0, 0.0, 0.0, 1.0, 1.0))
            .render(&self.camera, objects, &lights);
    }

    fn wait(&mut self) {
        // SAFETY: the context is current.
        unsafe { self.context.finish() }
    }

    fn pixels(&mut self) -> Vec<u8> {
        let rgba: Vec<[u8; 4]> = self.color.as_color_target(None).read();
        rgba.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect()
    }
}

fn main() {
    run::<ThreeD>();
}
