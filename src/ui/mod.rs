//! egui: a 3D view as a widget, and panels over an app.
