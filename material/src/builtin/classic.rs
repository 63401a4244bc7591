//! The materials of a first course in graphics. They share one shader, and differ in their [`Shading`].

use chiaro_core::{Color, Texture};

use super::Builder;
use crate::{Shading, Style};

macro_rules! classic {
    ($(#[$doc:meta])* $name:ident, $shading:ident $(, $more:ident)*) => {
        builtin! {
            $(#[$doc])*
            $name, "common.wgsl" "classic.wgsl"
        }

        impl $name {
            lit!(Shading::$shading);
            $(classic!(@$more);)*

            /// Its colour under ambient light, if that is not its own.
            pub fn ambient(self, ambient: Color) -> Self {
                self.with("has_ambient", true).with("ambient", ambient)
            }

            maps! {
                /// A colour texture that multiplies the ambient colour, which is then white unless set.
                ambient_map,
            }
        }
    };
    (@shiny) => {
        parameters! {
            /// The colour of its highlights. The default is white.
            specular: Color,
            /// A factor on its highlights. The default is 1.
            specular_strength: f32,
            /// The exponent of its highlights: the higher, the smaller. The default is 32.
            shininess: f32,
        }

        maps! {
            /// A colour texture that multiplies the specular colour.
            specular_map,
        }
    };
    (@banded) => {
        parameters! {
            /// The number of lit tones. The default is 3.
            bands: f32,
        }
    };
}

classic! {
    /// A matte material.
    Lambert, Lambert
}

classic! {
    /// A material with highlights around the mirrored direction of each light.
    Phong, Phong, shiny
}

classic! {
    /// A material with highlights where the normal is half way between the light and the eye.
    BlinnPhong, BlinnPhong, shiny
}

classic! {
    /// A cartoon material, with a few flat tones and highlights with hard edges.
    Toon, Toon, shiny, banded
}
