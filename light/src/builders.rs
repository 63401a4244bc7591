//! A builder for each kind of [`Light`], with only the methods that mean something for it.

use chiaro_core::Color;

use crate::{Cone, Falloff, Light, LightKind, Shadows};

macro_rules! builders {
    ($($(#[$doc:meta])* $name:ident: $($group:ident)*;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name(Light);

        impl $name {
            $(builders!(@$group);)*
        }

        impl From<$name> for Light {
            fn from(builder: $name) -> Self {
                builder.0
            }
        }
    )*};
    (@bright) => {
        /// A factor on its colour. The default is 1.
        pub fn intensity(self, intensity: f32) -> Self {
            Self(Light { intensity, ..self.0 })
        }

        /// Puts it into light maps, and leaves it out on the surfaces that have one.
        pub fn baked(self) -> Self {
            Self(Light { baked: true, ..self.0 })
        }
    };
    (@direct) => {
        /// Makes it cast shadows, which fit themselves to the scene.
        pub fn shadows(self) -> Self {
            self.shadows_with(Shadows::default())
        }

        /// Makes it cast shadows of a chosen edge, strength or resolution.
        pub fn shadows_with(self, shadows: Shadows) -> Self {
            Self(Light { shadows: Some(shadows), ..self.0 })
        }

        /// Another colour for its highlights on the classic materials.
        pub fn specular(self, color: Color) -> Self {
            Self(Light { specular: Some(color), ..self.0 })
        }

        /// A part that reaches every side of a surface and casts no shadow, as in fixed-function OpenGL.
        pub fn ambient(self, ambient: Color) -> Self {
            Self(Light { ambient, ..self.0 })
        }
    };
    (@positional) => {
        /// How it weakens with distance. The default is physical.
        pub fn falloff(self, falloff: Falloff) -> Self {
            Self(Light { falloff, ..self.0 })
        }

        /// The distance at which it has faded to nothing. Many lights are cheap only if they have one.
        pub fn range(self, range: f32) -> Self {
            Self(Light { range: Some(range), ..self.0 })
        }
    };
}

builders! {
    /// Light that comes equally from every direction.
    AmbientLight: bright;
    /// Light from a sky above and a ground below.
    HemisphereLight: bright;
    /// Parallel rays, as from the sun, along the node's forward direction.
    DirectionalLight: bright direct;
    /// Rays from the node's position.
    PointLight: bright direct positional;
    /// A beam from the node's position along its forward direction.
    SpotLight: bright direct positional;
    /// A round dark patch on the lit surfaces below the node: the cheap kind of shadow. Make it a child of what casts it.
    BlobShadow: ;
}

impl AmbientLight {
    /// A light of intensity 1.
    pub fn new(color: Color) -> Self {
        Self(Light::new(LightKind::Ambient, color))
    }
}

impl HemisphereLight {
    /// A light of intensity 1.
    pub fn new(sky: Color, ground: Color) -> Self {
        Self(Light::new(LightKind::Hemisphere { ground }, sky))
    }
}

impl DirectionalLight {
    /// A light of intensity 1.
    pub fn new(color: Color) -> Self {
        Self(Light::new(LightKind::Directional, color))
    }
}

impl PointLight {
    /// A light that has its colour at a distance of 1.
    pub fn new(color: Color) -> Self {
        Self(Light::new(LightKind::Point, color))
    }
}

impl SpotLight {
    /// A light that has its colour at a distance of 1, up to 25° from its axis, and fades out at 30°.
    pub fn new(color: Color) -> Self {
        let cone = Cone { inner_radians: 25_f32.to_radians(), outer_radians: 30_f32.to_radians(), exponent: 2.0 };
        Self(Light::new(LightKind::Spot(cone), color))
    }

    /// The angles from its axis at which it begins to fade, and at which it is gone.
    pub fn cone_degrees(self, inner: f32, outer: f32) -> Self {
        self.shaped(|cone| (cone.inner_radians, cone.outer_radians) = (inner.to_radians(), outer.to_radians()))
    }

    /// The power to which its fade is raised. The default is 2.
    pub fn exponent(self, exponent: f32) -> Self {
        self.shaped(|cone| cone.exponent = exponent)
    }

    fn shaped(mut self, change: impl FnOnce(&mut Cone)) -> Self {
        if let LightKind::Spot(cone) = &mut self.0.kind {
            change(cone);
        }
        self
    }
}

impl BlobShadow {
    /// A patch that takes away 70% of the light at its middle, and fades out over 8 radii of height.
    pub fn new(radius: f32) -> Self {
        Self(Light {
            intensity: 0.7,
            range: Some(8.0 * radius),
            ..Light::new(LightKind::Blob { radius }, Color::BLACK)
        })
    }

    /// The share of the light that it takes away at its middle.
    pub fn strength(self, strength: f32) -> Self {
        Self(Light { intensity: strength, ..self.0 })
    }

    /// How far below the node it has faded out.
    pub fn reach(self, reach: f32) -> Self {
        Self(Light { range: Some(reach), ..self.0 })
    }
}
