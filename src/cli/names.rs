//! What the console and the language server know of a name.

use crate::driver::ReadOptions;
use crate::error::Note;
use crate::executor::{Builtin, Library, Machine};
use crate::formatter;
use crate::hints::later;
use crate::item::has_function;
use crate::job::Input;
use crate::library::{all_tables, tables_in_force};
use crate::memory::Value;
use crate::printer::{Piece, Printer, Style};
use crate::read::Columns;
use crate::units::Encoding;
use std::collections::BTreeSet;

/// The keywords in force, and the names that have a definition or a constant value.
pub fn known(machine: &Machine) -> BTreeSet<String> {
    let memory = &machine.memory;
    let is_defined = |&atom: &Value| {
        has_function(machine, atom) || matches!(memory.get(atom, Value::APVAL), Ok(Some(_)))
    };
    let defined = memory.interned().into_iter().filter(is_defined).map(|atom| memory.name(atom));
    let rows = tables_in_force(machine.library).flat_map(|table| table.rows());
    rows.map(|row| row.name.to_owned()).chain(defined).collect()
}

/// A name's definition, or its row in force. Failing those, where else it is to be had.
pub fn describe(machine: &Machine, name: &str) -> Result<String, Note> {
    let definition = machine.memory.find_atom(name).and_then(|it| Definition::of(machine, it));
    if let Some(definition) = &definition
        && definition.is_users
    {
        return deck(machine, std::slice::from_ref(definition));
    }
    let rows: Vec<_> = rows().filter(|row| row.builtin.name == name).collect();
    if let Some(row) = rows.iter().rfind(|row| row.is_in_force(machine)) {
        return Ok(row.describe(machine));
    }
    if let Some(definition) = definition.filter(|_| machine.is_later()) {
        return Ok(format!("; {name} comes with --later.\n{}", deck(machine, &[definition])?));
    }
    let hint = later::for_function(machine, name, None).map(|hint| hint + "\n");
    let text: String = rows.iter().map(|row| row.describe(machine)).chain(hint).collect();
    if text.is_empty() {
        return Err(Note::new(format!("{name} is not a built-in, and has no definition"))
            .help("`ispace dump keywords` lists the built-ins"));
    }
    Ok(text)
}

/// A row of a keyword table, and where it stands.
struct Row {
    library: &'static Library,
    table: u8,
    location: usize,
    builtin: &'static Builtin,
}

fn rows() -> impl Iterator<Item = Row> {
    all_tables().flat_map(|(library, table)| {
        let row =
            move |(location, builtin)| Row { library, table: table.number, location, builtin };
        (1..).zip(table.rows()).map(row)
    })
}

impl Row {
    fn is_in_force(&self, machine: &Machine) -> bool {
        self.library.is_plain() || self.library == machine.library
    }

    fn describe(&self, machine: &Machine) -> String {
        let Row { library, table, location, builtin } = self;
        let arguments = match builtin.arity_range() {
            range if range.is_empty() => range,
            range if range == "1" => " of 1 argument".into(),
            range => format!(" of {} arguments", range.replace('+', " or more")),
        };
        let needs =
            (!self.is_in_force(machine)).then(|| format!("; needs --with {}", library.name));
        format!(
            "{}: {}\n  {}{arguments}; table {table}, location {location}{}\n",
            builtin.name,
            builtin.help,
            builtin.indicator.name(),
            needs.unwrap_or_default()
        )
    }
}

/// A function or a macro that is written in LISP.
pub struct Definition {
    name: Value,
    /// The indicator under which a deck would put it.
    indicator: &'static str,
    function: Value,
    /// It is not one of those that come with `--later`.
    is_users: bool,
}

impl Definition {
    fn of(machine: &Machine, name: Value) -> Option<Definition> {
        let memory = &machine.memory;
        // LISP/360's COMPILE moves a definition to SUBR or FSUBR.
        let indicators = [
            ("EXPR", "EXPR"),
            ("FEXPR", "FEXPR"),
            ("MACRO", "MACRO"),
            ("SUBR", "EXPR"),
            ("FSUBR", "FEXPR"),
        ];
        indicators.into_iter().find_map(|(stored, indicator)| {
            let function = memory.get(name, memory.find_atom(stored)?).ok()??;
            let is_interpreted = stored.ends_with("EXPR");
            let is_function = function.is_cell() || is_interpreted && function != Value::TRUE;
            // The deck of `--later` is read as data is, so its lists come from no tree.
            let is_users =
                is_interpreted || !machine.is_later() || machine.node_of(function).is_some();
            is_function.then_some(Definition { name, indicator, function, is_users })
        })
    }

    /// The user's definitions, in the order of their names.
    pub fn all(machine: &Machine) -> Vec<Definition> {
        let names = machine.memory.interned().into_iter();
        names.filter_map(|name| Definition::of(machine, name)).filter(|it| it.is_users).collect()
    }

    /// `(name function)`, as READ would take it.
    fn entry(&self, machine: &Machine) -> Result<String, Note> {
        let memory = &machine.memory;
        let mut text = String::new();
        for (before, value) in [("(", self.name), (" ", self.function)] {
            text += before;
            let mut printer = Printer::new(memory, value, machine.io.syntax, Style::Readable);
            while let Some(piece) = printer.next(memory, &mut text) {
                if piece == Piece::Again {
                    let name = memory.name(self.name);
                    return Err(Note::new(format!("the definition of {name} is circular")));
                }
            }
        }
        Ok(text + ")")
    }
}

/// The doublets that would make these definitions, laid out.
pub fn deck(machine: &Machine, definitions: &[Definition]) -> Result<String, Note> {
    let mut doublets = Vec::new();
    for indicator in ["MACRO", "FEXPR", "EXPR"] {
        let alike = definitions.iter().filter(|definition| definition.indicator == indicator);
        let entries = alike.map(|it| it.entry(machine)).collect::<Result<Vec<_>, _>>()?.join(" ");
        match indicator {
            _ if entries.is_empty() => {}
            "EXPR" => doublets.push(format!("DEFINE (({entries}))\n")),
            _ => doublets.push(format!("DEFLIST (({entries}) {indicator})\n")),
        }
    }
    let text = doublets.join("\n");
    let options = ReadOptions {
        with: Some(machine.library).filter(|library| !library.is_plain()),
        bignums: true,
        columns: Some(Columns::All),
        ..ReadOptions::default()
    };
    let input = Input::of_bytes("", text.as_bytes(), Some(Encoding::Utf8)).ok();
    let formatted = input.and_then(|input| formatter::format(&input, &options).ok());
    Ok(formatted.map_or(text, |formatted| formatted.text))
}
