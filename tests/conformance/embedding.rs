//! Chiaro inside other programs.
