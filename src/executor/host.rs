//! What the job's library keeps outside ISPACE: its open files and its clocks.
//!
//! Whatever a program can set belongs in ISPACE instead, under a root, so that a TEST packet undoes
//! it. Each library lists all that it keeps here in one struct, in its own `host.rs`. The executor
//! lies below the libraries and cannot name those structs; a job has one library, so it holds one.

use std::any::Any;

pub struct Host(Box<dyn Any>);

impl Default for Host {
    fn default() -> Host {
        Host(Box::new(()))
    }
}

impl Host {
    /// The library's struct, if it has been made.
    #[inline]
    pub fn existing<T: Any>(&self) -> Option<&T> {
        self.0.downcast_ref()
    }

    /// The library's struct, which is made when it is first wanted.
    #[inline]
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        if !self.0.is::<T>() {
            self.0 = Box::new(T::default());
        }
        self.0.downcast_mut().expect("it has just been made")
    }
}
