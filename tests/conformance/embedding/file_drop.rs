//! Drops a file on a window as a file manager does, by the XDND protocol.

use test_support::Desktop;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ClientMessageEvent, ConnectionExt, EventMask, PropMode, SELECTION_NOTIFY_EVENT, SelectionNotifyEvent, WindowClass,
};
use x11rb::wrapper::ConnectionExt as _;

use crate::examples::example;

const XDND_VERSION: u32 = 5;

#[test]
fn a_dropped_file_reaches_the_input() {
    let desktop = Desktop::new("file-drop");
    let file = desktop.folder().canonicalize().unwrap().join("model.glb");
    std::fs::write(&file, "").unwrap();
    let program = desktop.start(&mut example("panels", "gl"), "Panels");

    let (x, screen) = x11rb::connect(Some(desktop.display())).unwrap();
    let (root, source, target) = (x.setup().roots[screen].root, x.generate_id().unwrap(), program.window_id());
    let atom = |name: &str| x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
    let send = |name, data: [u32; 5]| {
        x.send_event(false, target, EventMask::NO_EVENT, ClientMessageEvent::new(32, target, atom(name), data))
            .unwrap();
        x.flush().unwrap();
    };
    x.create_window(0, source, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &Default::default()).unwrap();
    x.set_selection_owner(source, atom("XdndSelection"), x11rb::CURRENT_TIME).unwrap();
    send("XdndEnter", [source, XDND_VERSION << 24, atom("text/uri-list"), 0, 0]);
    send("XdndPosition", [source, 0, 300 << 16 | 200, x11rb::CURRENT_TIME, atom("XdndActionCopy")]);

    let request = program.wait_for("a request for the file's name", || match x.poll_for_event().unwrap() {
        Some(Event::SelectionRequest(request)) => Some(request),
        _ => None,
    });
    let x11rb::protocol::xproto::SelectionRequestEvent { time, requestor, selection, target: kind, property, .. } =
        request;
    let list = format!("file://{}\r\n", file.display());
    x.change_property8(PropMode::REPLACE, requestor, property, kind, list.as_bytes()).unwrap();
    let answer = SelectionNotifyEvent {
        response_type: SELECTION_NOTIFY_EVENT,
        sequence: 0,
        time,
        requestor,
        selection,
        target: kind,
        property,
    };
    x.send_event(false, requestor, EventMask::NO_EVENT, answer).unwrap();
    send("XdndDrop", [source, 0, x11rb::CURRENT_TIME, 0, 0]);

    let title = format!("Panels: {} was dropped", file.display());
    program.wait_for("the title to name the file", || (program.send("getwindowname WINDOW") == title).then_some(()));
}
