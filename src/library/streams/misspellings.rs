//! The warning of a property on a stream's a-list that looks like a slip for one of the system's.

use super::attributes::{MODES, OUTPUT_QUALIFIERS, PROPERTIES};
use super::state::library_state;
use crate::error::{Note, Result};
use crate::executor::Machine;
use crate::memory::Value;

/// Warns, once for each, of the user's own properties that look meant for ones that are missing.
pub fn warn_of_misspellings(m: &mut Machine, list: Value) -> Result<()> {
    for pair in m.memory.items(list)?.into_iter().filter(|pair| pair.is_cell()) {
        let Some(name) = m.memory.as_name(m.memory.car(pair)) else { continue };
        let value = m.memory.as_name(m.memory.cdr(pair)).unwrap_or_default();
        let is_missing = |property: &&str| matches!(m.memory.associated(list, property), Ok(None));
        let meant =
            PROPERTIES.into_iter().filter(is_missing).find(|it| resembles(&name, &value, it));
        if let Some(meant) = meant
            && !PROPERTIES.contains(&name.as_str())
            && library_state(m).misspelt.insert(name.clone())
        {
            let note = Note::new(format!("DEFIOSTREAM has no property {name}, and ignores it"));
            m.warn(&note.at(m.place_in(pair, None)).help(format!("did you mean {meant}?")));
        }
    }
    Ok(())
}

/// Whether a name is spelt nearly as a property is, or has one of that property's values.
fn resembles(name: &str, value: &str, property: &str) -> bool {
    let name = name.to_uppercase();
    let slips = if property.len() > 4 { 2 } else { 1 };
    let has_its_value = match property {
        "MODE" => MODES.iter().any(|&(known, _)| known == value),
        "RECFM" => value == "F",
        "QUAL" => OUTPUT_QUALIFIERS.iter().any(|&(known, _)| known == value),
        _ => false,
    };
    has_its_value || strsim::osa_distance(&name, property) <= slips || name.starts_with(property)
}
