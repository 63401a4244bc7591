//! `chiaro render` and `chiaro demo`.

use std::path::Path;

use chiaro::prelude::*;

use crate::args::Picture;
use crate::error::Failure;
use crate::stage::Stage;

pub fn render(scene: Scene, model: &Path, picture: &Picture) -> Result<(), Failure> {
    if picture.eye.is_some() && picture.eye == picture.target {
        return Err(Failure::Usage("--eye and --target are the same point, so the camera has no direction"));
    }
    let mut stage = Stage::new(scene, model, &picture.drawing, picture.background)?;
    stage.aim(picture.eye, picture.target, picture.size.aspect());
    let image = draw(&stage, picture).map_err(|cause| Failure::Render { model: model.into(), cause })?;
    Ok(image.save(&picture.output).map_err(chiaro::Error::from)?)
}

fn draw(stage: &Stage, picture: &Picture) -> chiaro::Result<Image> {
    let mut renderer = Renderer::builder().backend(picture.drawing.backend()).headless()?;
    *renderer.settings_mut() = picture.drawing.settings();
    renderer.render_image(&stage.scene, stage.camera, picture.size)
}
