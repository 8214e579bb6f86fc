//! The exercise: its tests, with the right answer and the allowance for each.

use super::runner::Allowance;
use super::session::Session;
use super::{Options, answer};
use crate::error::{Code, Note, counted};
use crate::job::Input;
use crate::read::Columns;
use crate::units::Sink;
use std::path::Path;
use std::time::Duration;

/// A test's allowance, unless the teacher sets another or the reference needs more.
const USUAL: Allowance = Allowance {
    steps: 1_000_000,
    conses: 10_000_000,
    output: 4 << 20,
    time: Duration::from_secs(2),
};
/// A deck may use so many times what the reference does.
const MARGIN: u64 = 10;
/// The reference may use so many times the usual allowance.
const FOR_REFERENCE: u32 = 100;
/// The most characters in a right answer. A circular value has more.
const LONGEST_ANSWER: usize = 4 << 20;
const TITLE_WIDTH: usize = 200;

pub struct Exercise {
    pub deck: Input,
    pub tests: Vec<Test>,
    /// For each doublet of a deck that is being loaded: the largest of the tests' allowances.
    pub loading: Allowance,
}

pub struct Test {
    pub title: String,
    pub wanted: String,
    pub allowance: Allowance,
}

/// Reads a deck. Places in it will name the file, and not the teacher's folders.
pub fn read_deck(path: &Path, options: &Options) -> Result<Input, Note> {
    let mut input = Input::read(path, options.reading.encoding)?;
    input.rename(path.file_name().unwrap_or_default().to_string_lossy().into_owned());
    Ok(input)
}

impl Exercise {
    /// Any errors and warnings of the reference and the tests go to `log`.
    pub fn set(options: &Options, log: &Sink) -> Result<Exercise, Note> {
        let deck = read_deck(&options.tests, options)?;
        let reference = options.reference.as_ref().map(|it| read_deck(it, options)).transpose()?;
        let bytes = deck.text.len() + reference.as_ref().map_or(0, |it| it.text.len());
        let home = options.reference.as_ref().unwrap_or(&options.tests);
        let mut session = Session::start(home, bytes, options)?;
        if let Some(reference) = reference {
            session.load(reference, options, allowance(options, FOR_REFERENCE));
        }
        let is_read = session.read_tests(deck.clone(), options);
        log.write_message(session.remarks());
        if !is_read {
            return Err(Note::new(format!(
                "the tests in {} cannot be read",
                options.tests.display()
            )));
        }
        if session.test_count() == 0 {
            return Err(Note::new(format!("there is no test in {}", options.tests.display())));
        }

        let answers = match &options.expected {
            Some(file) => expected_answers(&mut session, file, options)?,
            None => reference_answers(&mut session, options, log)?,
        };
        let largest = answers.iter().map(|&(_, times)| times).max().unwrap_or(1);
        let test = |(index, (wanted, times))| Test {
            title: session.title(index, TITLE_WIDTH),
            wanted,
            allowance: allowance(options, times),
        };
        let tests = answers.into_iter().enumerate().map(test).collect();
        Ok(Exercise { deck, tests, loading: allowance(options, largest) })
    }
}

/// So many times the usual allowance, but for the limits that the teacher has set.
fn allowance(options: &Options, times: u32) -> Allowance {
    let steps = options.max_steps.unwrap_or(USUAL.steps * u64::from(times));
    // More steps need more conses and time too.
    let steps_times = u32::try_from(steps.div_ceil(USUAL.steps)).unwrap_or(u32::MAX).max(times);
    Allowance {
        steps,
        conses: USUAL.conses * u64::from(steps_times),
        output: options.max_output.unwrap_or(USUAL.output * times.min(64) as usize),
        time: options.timeout.unwrap_or(USUAL.time * steps_times),
    }
}

/// Each test's right answer, and how many times the usual allowance it is to have.
type Answers = Vec<(String, u32)>;

fn reference_answers(
    session: &mut Session,
    options: &Options,
    log: &Sink,
) -> Result<Answers, Note> {
    let mut answers = Vec::new();
    for index in 0..session.test_count() {
        let attempt = session.attempt(index, allowance(options, FOR_REFERENCE), LONGEST_ANSWER);
        let test = format!("test {}, {}", index + 1, session.title(index, 60));
        // To call ERROR may be part of the exercise. Any other error is the teacher's slip.
        if let Some(explanation) = &attempt.explanation
            && attempt.answer != answer::of_error(Code::Called)
        {
            log.write_message(explanation);
            return Err(Note::new(format!("the reference has no value for {test}")));
        }
        if attempt.answer.len() >= LONGEST_ANSWER {
            return Err(Note::new(format!(
                "the value of {test} is circular, or too long to compare"
            )));
        }
        let Allowance { steps, conses, output, .. } = attempt.used;
        let shares =
            [(steps, USUAL.steps), (conses, USUAL.conses), (output as u64, USUAL.output as u64)];
        let times =
            shares.iter().map(|&(used, usual)| (MARGIN * used).div_ceil(usual)).fold(1, u64::max);
        answers.push((attempt.answer, u32::try_from(times).unwrap_or(u32::MAX)));
    }
    Ok(answers)
}

fn expected_answers(
    session: &mut Session,
    file: &Path,
    options: &Options,
) -> Result<Answers, Note> {
    let input = Input::read(file, options.reading.encoding)?;
    let lines = input.into_deck(Some(Columns::All));
    let mut answers = Vec::new();
    let mut next = 0;
    while let Some((index, line)) = lines.next_with_text(next) {
        let answer = answer::error_on(line).map_or_else(|| session.read_answer(line), Ok);
        let answer = answer.map_err(|why| Note::new(why).at(lines.place_of_line(index)))?;
        answers.push((answer, 1));
        next = index + 1;
    }
    if answers.len() != session.test_count() {
        return Err(Note::new(format!(
            "{} has {}, but {} has {}",
            file.display(),
            counted(answers.len(), "value"),
            options.tests.display(),
            counted(session.test_count(), "test")
        )));
    }
    Ok(answers)
}
