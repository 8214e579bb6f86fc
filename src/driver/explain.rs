//! Explanations for the console log: the source line marked, the backtrace and any hint.

use super::hints;
use crate::error::{Backtrace, Call, Code, Error, Note, Place, counted};
use crate::executor::Machine;
use crate::units::Units;
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

#[derive(Clone, Copy)]
pub enum Severity {
    Error(Option<Code>),
    Warning,
}

/// The errors that a job has explained, kept only if `wanted`.
#[derive(Default)]
pub struct Explained {
    pub wanted: bool,
    pub errors: Vec<Error>,
}

pub fn say(units: &Units, severity: Severity, note: &Note) {
    units.say(&render(severity, note, None, units.log.wants_colour()));
}

pub(super) fn error(machine: &mut Machine, mut error: Error) {
    if error.note.help.is_none() {
        error.note.help = hints::for_error(machine, &error);
    }
    let colour = machine.units.log.wants_colour();
    machine.units.say(&render(
        Severity::Error(Some(error.code)),
        &error.note,
        error.backtrace.as_ref(),
        colour,
    ));
    let explained = machine.host_state::<Explained>();
    explained.errors.extend(explained.wanted.then_some(error));
}

pub fn render(
    severity: Severity,
    note: &Note,
    backtrace: Option<&Backtrace>,
    colour: bool,
) -> String {
    let title = match severity {
        Severity::Error(Some(code)) => {
            Level::ERROR.primary_title(&note.message).id(code.to_string())
        }
        Severity::Error(None) => Level::ERROR.primary_title(&note.message),
        Severity::Warning => Level::WARNING.primary_title(&note.message),
    };
    let mut group = Group::with_title(title);
    if let Some(place) = &note.place {
        group = marked(group, place, AnnotationKind::Primary, None);
    }
    if let Some((place, why)) = &note.related {
        group = marked(group, place, AnnotationKind::Context, Some(why));
    }
    if let Some(backtrace) = backtrace.filter(|backtrace| !backtrace.latest.is_empty()) {
        group =
            group.element(Level::NOTE.with_name("backtrace").message(backtrace_text(backtrace)));
    }
    if let Some(help) = &note.help {
        group = group.element(Level::HELP.message(help));
    }
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group]) + "\n"
}

fn marked<'a>(
    group: Group<'a>,
    place: &'a Place,
    kind: AnnotationKind,
    label: Option<&'a String>,
) -> Group<'a> {
    let mark = kind.span(place.marked.clone()).label(label.map(String::as_str));
    let snippet = Snippet::source(&place.excerpt).line_start(place.line as usize).annotation(mark);
    if place.excerpt[..place.marked.start].chars().count() + 1 == place.column as usize {
        return group.element(snippet.path(&place.file));
    }
    // The excerpt is from the middle of a long line, so the column cannot be told from it.
    group
        .element(
            Origin::path(&place.file).line(place.line as usize).char_column(place.column as usize),
        )
        .element(snippet)
}

fn backtrace_text(backtrace: &Backtrace) -> String {
    let line = |call: &Call| match &call.place {
        Some(place) => format!("in {}, at {place}", call.function),
        None => format!("in {}", call.function),
    };
    let middle = (backtrace.elided > 0)
        .then(|| format!("... {} ...", counted(backtrace.elided, "more call")));
    backtrace
        .latest
        .iter()
        .map(line)
        .chain(middle)
        .chain(backtrace.earliest.iter().map(line))
        .collect::<Vec<_>>()
        .join("\n")
}
