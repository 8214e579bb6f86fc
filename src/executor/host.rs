//! What a library keeps outside ISPACE: its open files, and whatever else belongs to the host.

use std::any::{Any, TypeId};
use std::collections::HashMap;

#[derive(Default)]
pub struct Host(HashMap<TypeId, Box<dyn Any>>);

impl Host {
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        let state = self.0.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(T::default()));
        state.downcast_mut().expect("filed under its own type")
    }
}
