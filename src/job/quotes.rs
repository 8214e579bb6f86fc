//! Quotation marks in a job command, which let a name hold `,` or `;`, as in `AS 5,"Doe, J.lsp"`.
//!
//! Within them, `""` stands for one. A mark that has no partner is an ordinary character.

/// The pieces of a text between the separators that are not quoted.
pub fn split(text: &str, is_separator: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    let mut marks_left = text.matches('"').count();
    let mut is_quoted = false;
    text.split(move |next: char| {
        if next == '"' {
            marks_left -= 1;
            is_quoted = !is_quoted && marks_left > 0;
        }
        !is_quoted && is_separator(next)
    })
}

/// The name that an operand stands for.
pub fn unquoted(operand: &str) -> String {
    let mut name = String::new();
    let mut rest = operand;
    while let Some((before, opened)) = rest.split_once('"')
        && let Some((quoted, after)) = opened.split_once('"')
    {
        let is_doubled = before.is_empty() && rest.len() < operand.len();
        name.extend([if is_doubled { "\"" } else { before }, quoted]);
        rest = after;
    }
    name + rest
}

/// The commands on a line, and any comment as the last of them.
pub fn commands(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let text = rest?;
        // What $WRITE writes is plain text, in which a quotation mark is like any other.
        let is_plain = text.trim_start().get(..2).is_some_and(|it| it.eq_ignore_ascii_case("$W"));
        let command =
            if is_plain { text.split(';').next() } else { split(text, |next| next == ';').next() }?;
        rest = text.get(command.len() + 1..);
        Some(command)
    })
}
