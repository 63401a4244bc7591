//! The draws of the meshes that the camera sees. They are prepared before their pass is added, since only they can
//! say which further images they read.

use super::lighting::{Lighting, LitList, LitMeshes};
use crate::Result;
use crate::frame::{Frame, PreparedView};
use crate::list::{Bindings, Request, Transmission};
use crate::shading::Purpose;

#[derive(Default)]
pub(crate) struct MainList(pub LitList);

pub(super) fn prepare(frame: &mut Frame<'_>, view: &PreparedView, lighting: &Lighting) -> Result<LitMeshes> {
    let mut request = Request::new(view.params, Purpose::unlit(), view.plan.targets());
    request.bindings =
        Bindings { target: Some(view.destination.id()), transmission: Transmission::Backdrop, ..lighting.bindings() };
    frame.caches.of_view::<MainList>().borrow_mut().0.update(&mut frame.context, lighting, request)
}
