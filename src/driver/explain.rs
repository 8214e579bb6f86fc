//! Explanations for the console log: the source line marked, the backtrace and any hint.

use super::listing;
pub use crate::error::Severity;
use crate::error::{Backtrace, Call, Code, Error, Finding, Note, Place, Result, counted};
use crate::executor::{Machine, Reporter};
use crate::hints::Hints;
use crate::item::Item;
use crate::units::Units;
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::cell::RefCell;

/// Explains a job's errors, and remembers what later explanations need.
#[derive(Default)]
pub struct Explainer {
    pub(super) hints: RefCell<Hints>,
    /// The errors explained so far, if anything has asked for them.
    kept: RefCell<Option<Vec<Error>>>,
}

impl Explainer {
    /// The errors explained since the last call. None are kept before the first.
    pub fn take_errors(&self) -> Vec<Error> {
        self.kept.replace(Some(Vec::new())).unwrap_or_default()
    }

    /// Gives the error that ends an item its closest place, and a hint. `place` is the item's.
    pub fn locate(
        &self,
        machine: &Machine,
        item: Item,
        place: impl FnOnce() -> Option<Place>,
        error: Error,
    ) -> Error {
        let named = match (item, error.name.as_deref()) {
            (Item::Doublet(_, arguments), name) if error.code == Code::Unbound => {
                machine.place_in(arguments, name)
            }
            _ => None,
        };
        let mut error = error.at(named.or_else(place));
        self.hints.borrow_mut().advise_on_item(machine, item, &mut error);
        error
    }

    pub fn explain(&self, machine: &Machine, mut error: Error) {
        self.hints.borrow_mut().advise(machine, &mut error);
        self.show(machine, error);
    }

    /// Explains an error that already has whatever hint there is.
    pub(super) fn show(&self, machine: &Machine, error: Error) {
        let severity = Severity::Error(Some(error.code));
        tell(&machine.io.units, severity, &error.note, error.backtrace.as_ref());
        if let Some(kept) = &mut *self.kept.borrow_mut() {
            kept.push(error);
        }
    }
}

impl Reporter for Explainer {
    fn caught_error(&self, machine: &mut Machine, error: &Error) -> Result<()> {
        if (machine.library.is_quiet_error)(error) {
            return Ok(());
        }
        // Under `--values` each line is a doublet's, and this error ends no doublet.
        let listed =
            if machine.settings.values_only { Ok(()) } else { listing::error(machine, error) };
        self.explain(machine, error.clone());
        listed
    }

    fn warning(&self, machine: &Machine, note: &Note) {
        say(&machine.io.units, Severity::Warning, note);
    }
}

pub fn say(units: &Units, severity: Severity, note: &Note) {
    if matches!(severity, Severity::Warning) {
        units.log.count_warning();
    }
    tell(units, severity, note, None);
}

fn tell(units: &Units, severity: Severity, note: &Note, backtrace: Option<&Backtrace>) {
    match &units.findings {
        Some(findings) => findings.borrow_mut().push(Finding { severity, note: note.clone() }),
        None => units.say(&render(severity, note, backtrace, units.log.wants_colour())),
    }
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
    if let Some(place) = note.in_data.as_deref().or(note.place.as_ref()) {
        group = marked(group, place, AnnotationKind::Primary, None);
    }
    if let Some((place, why)) = &note.related {
        group = marked(group, place, AnnotationKind::Context, Some(why));
    }
    if let (Some(_), Some(call)) = (&note.in_data, &note.place) {
        group = marked(group, call, AnnotationKind::Context, Some("read by this call"));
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
    label: Option<&'a str>,
) -> Group<'a> {
    let mark = kind.span(place.marked.clone()).label(label);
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
