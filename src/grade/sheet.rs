//! The grade sheet, for a person and as CSV.

use super::exercise::Exercise;
use super::marking::{Marked, score};
use crate::dump::{Format, Table, cut, guard_against_formula};
use crate::error::counted;
use crate::regress::results::{DeckResult, Outcome};
use std::io;

/// How much of a test's text names it.
const NAME_WIDTH: usize = 60;

pub struct Sheet<'a> {
    exercise: &'a Exercise,
    pub results: Vec<DeckResult>,
    /// For each of those, as `Marked` has them.
    passes: Vec<Vec<bool>>,
}

impl Sheet<'_> {
    pub fn new(exercise: &Exercise) -> Sheet<'_> {
        Sheet { exercise, results: Vec::new(), passes: Vec::new() }
    }

    pub fn add(&mut self, marked: Marked) {
        self.results.push(marked.result);
        self.passes.push(marked.passes);
    }

    fn rows(&self) -> impl Iterator<Item = (&DeckResult, &Vec<bool>)> {
        self.results.iter().zip(&self.passes)
    }

    /// A table of the decks, and then one of the tests.
    pub fn tables(&self) -> String {
        let total = self.exercise.tests.len();
        let mut decks = Table::new(&["deck", "score", "total", "failed"]);
        for (result, passes) in self.rows() {
            let numbers = (1..).zip(passes).filter(|(_, passes)| !**passes);
            let numbers: Vec<_> = numbers.map(|(number, _): (u32, _)| number.to_string()).collect();
            let failed = match passes.len() {
                0 => result.outcome.reason().to_owned(),
                count if count == numbers.len() => "all".into(),
                _ => numbers.join(" "),
            };
            decks.push(&[&result.name(), &if_marked(result, score(passes)), &total, &failed]);
        }
        let mut tests = Table::new(&["test", "passed", "text"]);
        for (index, test) in self.exercise.tests.iter().enumerate() {
            let passed =
                self.passes.iter().filter(|passes| passes.get(index) == Some(&true)).count();
            tests.push(&[&(index + 1), &passed, &cut(test.title.clone(), NAME_WIDTH)]);
        }
        format!("{}\n{}\n", decks.render(Format::Table), tests.render(Format::Table))
    }

    pub fn summary(&self) -> String {
        let outcomes = || self.results.iter().map(|result| &result.outcome);
        let passed = outcomes().filter(|it| matches!(it, Outcome::Passed { .. })).count();
        let skipped = outcomes().filter(|it| matches!(it, Outcome::Skipped)).count();
        let graded = self.results.len() - skipped;
        let scores: usize = self.passes.iter().map(|passes| score(passes)).sum();
        let mut text = format!(
            "{} graded, {passed} with full marks; the mean is {:.1} of {}",
            counted(graded, "deck"),
            scores as f64 / graded.max(1) as f64,
            self.exercise.tests.len()
        );
        if skipped > 0 {
            text += &format!("; {skipped} skipped since the run was interrupted");
        }
        text + "\n"
    }

    pub fn csv(&self) -> io::Result<Vec<u8>> {
        let tests = &self.exercise.tests;
        let mut writer = csv::Writer::from_writer(Vec::new());
        let names = (1..).zip(tests).map(|(number, test): (u32, _)| {
            format!("{number}: {}", cut(test.title.clone(), NAME_WIDTH))
        });
        writer
            .write_record(["deck", "score", "total"].map(String::from).into_iter().chain(names))?;
        for (result, passes) in self.rows() {
            let name = guard_against_formula(&result.name()).into_owned();
            let first = [name, if_marked(result, score(passes)), tests.len().to_string()];
            let marks = (0..tests.len())
                .map(|index| if_marked(result, usize::from(passes.get(index) == Some(&true))));
            writer.write_record(first.into_iter().chain(marks))?;
        }
        writer.into_inner().map_err(|failure| failure.into_error())
    }
}

/// A deck that was skipped has blanks, which must not be taken for zeros.
fn if_marked(result: &DeckResult, mark: usize) -> String {
    if matches!(result.outcome, Outcome::Skipped) { String::new() } else { mark.to_string() }
}
