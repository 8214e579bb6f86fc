//! Help, completions, the manual page and colour.

use crate::support::{Folder, assert_has};

/// The commands that a help text lists.
fn commands(help: &str) -> Vec<String> {
    let list = help.split_once("Commands:\n").map_or("", |(_, rest)| rest);
    let entries =
        list.lines().take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    entries
        .filter_map(|line| line.split_whitespace().next())
        .filter(|&name| name != "help")
        .map(String::from)
        .collect()
}

#[test]
fn every_command_has_an_example_a_completion_and_a_section_of_the_manual_page() {
    let folder = Folder::with(&[]);
    let script = folder.ispace("completions bash").output;
    let page = folder.ispace("man").output;
    let mut waiting = vec![String::new()];
    let mut count = 0;
    while let Some(command) = waiting.pop() {
        let help = folder.ispace(&format!("{command} --help")).output;
        assert_has(help.split_once("Example:").expect(&help).1, &format!("ispace{command}"));
        assert_has(&script, command.rsplit(' ').next().unwrap());
        assert_has(&page, &format!("ISPACE{}", command.to_uppercase()));
        waiting.extend(commands(&help).iter().map(|name| format!("{command} {name}")));
        count += 1;
    }
    assert!(count > 12);
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let folder = Folder::with(&[("deck", "CAR ((A)")]);
    for arguments in ["run deck", "check deck", "dump tree deck"] {
        let is_coloured = |variables: &[(&str, &str)]| {
            let mut command = folder.command(arguments);
            command.env_remove("NO_COLOR").envs(variables.iter().copied());
            command.output().unwrap().stderr.contains(&0x1b)
        };
        assert!(!is_coloured(&[]));
        assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]), "{arguments}");
        assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
    }
}

/// Clap lets a doc comment on a command's options replace the command's own.
#[test]
fn a_command_is_described_alike_in_its_help_and_in_the_list() {
    let folder = Folder::with(&[]);
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for parent in ["", "dump"] {
        let list = folder.ispace(&format!("{parent} --help")).output;
        for name in commands(&list) {
            let help = folder.ispace(&format!("{parent} {name} -h")).output;
            let description = words(help.split_once("\n\n").unwrap().0);
            assert_has(&words(&list), &format!("{name} {description}"));
        }
    }
}

#[test]
fn the_common_options_come_first_and_the_manual_page_has_the_usual_sections() {
    let folder = Folder::with(&[]);
    let help = folder.ispace("run --help").output;
    let options: Vec<_> = help.lines().filter_map(|line| line.trim().strip_prefix("--")).collect();
    assert_eq!(options[..3], ["values", "later", "with <LIBRARY>"]);
    let page = folder.ispace("man").output;
    assert!(!page.contains("EXTRA"));
    for part in [".SH EXAMPLE", ".SH \"EXIT STATUS\"", ".SH ENVIRONMENT", "ISPACE_HISTORY"] {
        assert_has(&page, part);
    }
}
