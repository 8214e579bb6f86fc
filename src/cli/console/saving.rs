//! `:save`.

use crate::cli::names::{self, Definition};
use crate::error::{Note, counted};
use crate::executor::Machine;
use crate::units::{is_host_stream, replace_host_file};
use std::collections::HashMap;
use std::path::PathBuf;

/// What this session last wrote in each file. Any other text may have comments or more than
/// definitions, and so is never replaced.
#[derive(Default)]
pub struct Saved(HashMap<PathBuf, String>);

impl Saved {
    /// Writes the user's definitions as a deck, and says what was done.
    pub fn save(&mut self, machine: &Machine, path: PathBuf) -> Result<String, Note> {
        let name = path.display().to_string();
        let definitions = Definition::all(machine);
        if definitions.is_empty() {
            return Err(Note::new("nothing has been defined yet"));
        }
        if !is_host_stream(&path)
            && let Ok(old) = std::fs::read(&path)
            && old != self.0.get(&path).map_or("", String::as_str).as_bytes()
        {
            return Err(Note::new(format!("{name} exists, and is not as this session saved it"))
                .help("choose another name, or remove the file first"));
        }
        let mut deck = String::new();
        if machine.is_later() {
            deck += "; Run this with --later.\n";
        }
        if !machine.library.is_plain() {
            deck += &format!("       WITH    {}\n", machine.library.name.to_uppercase());
        }
        deck += &names::deck(machine, &definitions)?;
        replace_host_file(&path, deck.as_bytes())
            .map_err(|why| Note::new(format!("cannot write {name}: {why}")))?;
        self.0.insert(path, deck);
        Ok(format!("{} saved in {name}\n", counted(definitions.len(), "definition")))
    }
}
