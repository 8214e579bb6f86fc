//! The manual page: one for all the commands, so that there is one file to install.

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use std::io;

const EXIT_STATUS: [(&str, &str); 3] = [
    ("0", "There was no error."),
    ("1", "There was a LISP error, a regression or a test failed, or fmt --check found a change."),
    ("2", "Nothing could be run, or the output could not be written."),
];

const ENVIRONMENT: [(&str, &str); 4] = [
    (
        "ISPACE_HISTORY",
        "The file that keeps the console's inputs, in place of ~/.ispace_history. If it is empty, none are kept.",
    ),
    ("NO_COLOR", "If it is not empty, nothing is coloured."),
    (
        "CLICOLOR_FORCE",
        "If it is not empty, messages are coloured even when they go to no terminal.",
    ),
    (
        "USER, LOGNAME, USERNAME",
        "The first that is set is the user's name, for the Interlisp library.",
    ),
];

pub fn page(command: Command) -> io::Result<Vec<u8>> {
    let mut page = Vec::new();
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let top = Man::new(command.clone());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    example(&command).to_writer(&mut page)?;
    let leaves = command.get_subcommands().flat_map(|command| {
        if command.has_subcommands() { command.get_subcommands().collect() } else { vec![command] }
    });
    for leaf in leaves {
        let man = Man::new(leaf.clone());
        let mut sections = Vec::new();
        man.render_description_section(&mut sections)?;
        man.render_synopsis_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        example(leaf).to_writer(&mut sections)?;
        let title = leaf.get_bin_name().unwrap_or(leaf.get_name()).to_uppercase();
        let subsections = String::from_utf8_lossy(&sections).replace(".SH", ".SS");
        page.extend(format!(".SH \"{title}\"\n{subsections}").bytes());
    }
    terms("EXIT STATUS", &EXIT_STATUS).to_writer(&mut page)?;
    terms("ENVIRONMENT", &ENVIRONMENT).to_writer(&mut page)?;
    Ok(page)
}

/// The commands with which a command's help ends, which are its indented lines.
fn example(command: &Command) -> Roff {
    let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let mut section = Roff::new();
    section.control("SH", ["EXAMPLE"]).control("nf", []);
    for line in help.lines().filter_map(|line| line.strip_prefix("  ")) {
        section.text([roman(line)]);
    }
    section.control("fi", []);
    section
}

fn terms(title: &str, terms: &[(&str, &str)]) -> Roff {
    let mut section = Roff::new();
    section.control("SH", [title]);
    for &(term, meaning) in terms {
        section.control("TP", []).text([bold(term)]).text([roman(meaning)]);
    }
    section
}
