//! The copy of memory from which Overlord restores it after a TEST packet: the 7090's SYSTMP.

use super::atoms::Names;
use super::manager::Manager;
use super::origins::Origins;
use super::roots::Roots;
use super::{Memory, Run, Watch};

pub struct Checkpoint {
    /// The live stretches of free storage, and their words end to end.
    stretches: Vec<Run>,
    words: Vec<i32>,
    manager: Manager,
    names: Names,
    roots: Roots,
    root_words: Vec<i32>,
    origins: Origins,
}

impl Memory {
    /// Copies what is in use. No computation is under way.
    pub fn checkpoint(&mut self) -> Checkpoint {
        self.collect();
        let mut stretches = Vec::new();
        let mut words = Vec::new();
        let mut next = self.storage.first;
        let end = self.manager.frontier;
        while next < end {
            let first = self.marks.find(&self.words, next, end, true);
            next = self.marks.find(&self.words, first, end, false);
            stretches.push(Run::between(first, next));
            words.extend_from_slice(self.words(Run::between(first, next)));
        }
        Checkpoint {
            stretches,
            words,
            manager: self.manager.clone(),
            names: self.names.clone(),
            roots: self.roots.clone(),
            root_words: self.words(self.roots.in_use()).to_vec(),
            origins: self.indexes.origins.clone(),
        }
    }

    /// Puts memory back as it was. Nothing is watched afterwards, so no translation may be kept.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        self.marks.clear(&mut self.words, self.manager.frontier);
        let mut saved = checkpoint.words.as_slice();
        for &stretch in &checkpoint.stretches {
            let (words, rest) = saved.split_at(stretch.length as usize);
            self.any_words_mut(stretch).copy_from_slice(words);
            self.marks.fill(&mut self.words, stretch, true);
            saved = rest;
        }
        self.manager.clone_from(&checkpoint.manager);
        self.names.clone_from(&checkpoint.names);
        self.roots.clone_from(&checkpoint.roots);
        self.any_words_mut(self.roots.in_use()).copy_from_slice(&checkpoint.root_words);
        self.indexes = super::Indexes { origins: checkpoint.origins.clone(), ..Default::default() };
        for watch in [Watch::Code, Watch::Property, Watch::Binding] {
            self.unwatch_all(watch);
        }
        self.clear_changes();
        self.empty_stack();
    }
}
