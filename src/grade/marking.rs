//! Marking one deck, and writing its feedback.

use super::exercise::{Exercise, read_deck};
use super::session::Session;
use super::{Options, answer};
use crate::dump::cut;
use crate::error::counted;
use crate::io::is_interrupted;
use crate::regress::results::{DeckResult, Failure, Outcome, name_of};
use crate::units::visible;
use std::path::Path;
use std::time::Instant;

/// Feedback shows about twice as much of a value as the right one has, within these bounds.
const LEAST_SHOWN: usize = 200;
const MOST_SHOWN: usize = 4000;

pub struct Marked {
    pub result: DeckResult,
    /// Whether it passed each test. There is none if the tests could not be tried.
    pub passes: Vec<bool>,
    /// There is none for a deck that was skipped.
    pub feedback: Option<String>,
}

/// `fault` is why the deck cannot be read, if that is known already.
pub fn mark(deck: &Path, fault: Option<&str>, exercise: &Exercise, options: &Options) -> Marked {
    let started = Instant::now();
    let tried = match fault {
        Some(why) => Err(why.to_owned()),
        None if is_interrupted() => Err(String::new()),
        None => try_tests(deck, exercise, options),
    };
    let total = exercise.tests.len();
    let result = |outcome| DeckResult { deck: deck.into(), outcome, time: started.elapsed() };
    if is_interrupted() {
        return Marked { result: result(Outcome::Skipped), passes: Vec::new(), feedback: None };
    }
    let name = name_of(Path::new(deck.file_name().unwrap_or_default()));
    let (passes, outcome, details) = match tried {
        Err(why) => {
            let why = why.replace(&deck.display().to_string(), &name);
            (Vec::new(), Outcome::failed(&why), format!("\nThe deck was not run: {why}\n"))
        }
        Ok((passes, _)) if !passes.contains(&false) => {
            (passes, Outcome::Passed { is_reworded: false }, String::new())
        }
        Ok((passes, details)) => {
            let failed = total - score(&passes);
            let reason = format!("it fails {failed} of {}", counted(total, "test"));
            let failure =
                Failure { reason, parts: Vec::new(), details: details.trim_start().into() };
            (passes, Outcome::Failed(failure), details)
        }
    };
    let feedback = format!("{name}: {} of {total}\n{}", score(&passes), visible(&details));
    Marked { result: result(outcome), passes, feedback: Some(feedback) }
}

pub fn score(passes: &[bool]) -> usize {
    passes.iter().filter(|&&passes| passes).count()
}

/// Says which tests a deck passes, and explains the others. An error is why none could be tried.
fn try_tests(
    deck: &Path,
    exercise: &Exercise,
    options: &Options,
) -> Result<(Vec<bool>, String), String> {
    let input = read_deck(deck, options).map_err(|note| note.message)?;
    if input.text.trim().is_empty() {
        return Err("it is empty".into());
    }
    let bytes = input.text.len() + exercise.deck.text.len();
    let mut session = Session::start(deck, bytes, options).map_err(|note| note.message)?;
    session.load(input, options, exercise.loading);
    // The deck may have used up ISPACE, or chosen a library that spells things otherwise.
    let is_read = session.read_tests(exercise.deck.clone(), options)
        && session.test_count() == exercise.tests.len();

    let mut details = String::new();
    if !session.remarks().is_empty() {
        details += &format!("\nWhen the deck was loaded:\n{}", session.remarks());
    }
    if !is_read {
        details += "\nAfter this deck, the tests could not be read.\n";
        return Ok((vec![false; exercise.tests.len()], details));
    }
    let mut passes = Vec::new();
    for (index, test) in exercise.tests.iter().enumerate() {
        // A right value may be longer than the wanted one, as 2.0000001 is than 2.
        let attempt = session.attempt(index, test.allowance, LEAST_SHOWN + 8 * test.wanted.len());
        let is_right = answer::agree(&test.wanted, &attempt.answer);
        passes.push(is_right);
        if !is_right {
            let shown = (2 * test.wanted.len()).clamp(LEAST_SHOWN, MOST_SHOWN);
            details += &format!(
                "\nTest {}: {}\n  wanted: {}\n  got:    {}\n{}",
                index + 1,
                test.title,
                cut(test.wanted.clone(), shown),
                cut(attempt.answer, shown),
                attempt.explanation.unwrap_or_default()
            );
        }
    }
    Ok((passes, details))
}
