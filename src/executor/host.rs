//! A machine's `host`: what its library keeps outside ISPACE.

pub use super::library::LibraryState as Host;
