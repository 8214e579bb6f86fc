//! The commands of a job deck, and the syntax of each.

use super::quotes::{self, unquoted};
use crate::driver::Options;
use crate::memory::{MAX_WORDS, MIN_WORDS};
use crate::units::{Access, Descriptor, Lu};

const WORDS_PER_KB: u32 = 256;

pub enum Command {
    Load {
        task: String,
        name: String,
        words: Option<u32>,
    },
    Task(String),
    Assign(Lu, Descriptor, Access),
    Start(Box<Options>),
    /// `None` is ALL.
    Close(Option<Vec<Lu>>),
    Allocate {
        file: Descriptor,
        replaces: bool,
    },
    Delete {
        files: Vec<Descriptor>,
        is_quiet: bool,
    },
    Rename(Descriptor, Descriptor),
    Move(Movement, Descriptor, Option<Lu>),
    DisplayUnits,
    DisplayFiles,
    Volume(String),
    Build {
        file: Descriptor,
        appends: bool,
        substitutes: bool,
    },
    Job,
    TermJob,
    If(Condition, bool),
    Else,
    EndIf,
    Exit,
    Clear,
    Write(String),
    Echo(bool),
    /// Any other verb names a deck. The first argument is the name. Each keeps its quotation marks.
    Call(Vec<String>),
}

#[derive(Clone, Copy)]
pub enum Movement {
    Rewind,
    WriteMark,
    ForwardFile,
    BackFile,
    ForwardRecord,
    BackRecord,
}

pub enum Condition {
    CodeIs(u8),
    Exists(Descriptor),
    Is(bool),
}

type Parse = fn(&Operands) -> Result<Command, String>;

/// Each verb, the fewest letters to which it may be cut, its operands, and how to read them.
#[rustfmt::skip]
const VERBS: &[(&str, usize, &str, Parse)] = &[
    ("LOAD", 1, "[taskid,]name[,n]", load),
    ("TASK", 1, "taskid", |o| Ok(Command::Task(o.at_most(1)?.text(0)?.to_uppercase()))),
    ("ASSIGN", 2, "lu,fd[,access]", |o| Ok(Command::Assign(o.at_most(3)?.parse(0)?, o.parse(1)?, access(o.optional(2))?))),
    ("START", 2, "[,options]", start),
    ("CLOSE", 2, "lu[,lu...]", |o| Ok(Command::Close(if o.0.eq_ignore_ascii_case("ALL") { None } else { Some(o.all()?) }))),
    ("ALLOCATE", 2, "fd[,IN,reclen]", |o| allocate(o, false)),
    ("XALLOCATE", 3, "fd[,IN,reclen]", |o| allocate(o, true)),
    ("DELETE", 2, "fd[,fd...]", |o| Ok(Command::Delete { files: o.all()?, is_quiet: false })),
    ("XDELETE", 3, "fd[,fd...]", |o| Ok(Command::Delete { files: o.all()?, is_quiet: true })),
    ("RENAME", 3, "old,new", |o| Ok(Command::Rename(o.at_most(2)?.parse(0)?, o.parse(1)?))),
    ("REWIND", 3, "fd[,lu]", |o| movement(o, Movement::Rewind)),
    ("WFILE", 2, "fd[,lu]", |o| movement(o, Movement::WriteMark)),
    ("FFILE", 2, "fd[,lu]", |o| movement(o, Movement::ForwardFile)),
    ("BFILE", 2, "fd[,lu]", |o| movement(o, Movement::BackFile)),
    ("FRECORD", 2, "fd[,lu]", |o| movement(o, Movement::ForwardRecord)),
    ("BRECORD", 2, "fd[,lu]", |o| movement(o, Movement::BackRecord)),
    ("DISPLAY", 1, "LU|FILES", display),
    ("VOLUME", 1, "name", |o| Ok(Command::Volume(unquoted(o.at_most(1)?.text(0)?)))),
    ("BUILD", 2, "fd[,APPEND]", |o| build(o, false)),
    ("$BUILD", 3, "fd[,APPEND]", |o| build(o, true)),
    ("$JOB", 2, "", |o| o.none(Command::Job)),
    ("$TERMJOB", 2, "", |o| o.none(Command::TermJob)),
    ("$IFE", 4, "n", |o| Ok(Command::If(code(o)?, true))),
    ("$IFNE", 5, "n", |o| Ok(Command::If(code(o)?, false))),
    ("$IFX", 4, "fd", |o| Ok(Command::If(Condition::Exists(o.at_most(1)?.parse(0)?), true))),
    ("$IFNX", 5, "fd", |o| Ok(Command::If(Condition::Exists(o.at_most(1)?.parse(0)?), false))),
    ("$IFNULL", 7, "x", |o| Ok(Command::If(Condition::Is(o.0.is_empty()), true))),
    ("$IFNNULL", 8, "x", |o| Ok(Command::If(Condition::Is(o.0.is_empty()), false))),
    ("$ELSE", 5, "", |o| o.none(Command::Else)),
    ("$ENDC", 5, "", |o| o.none(Command::EndIf)),
    ("$EXIT", 5, "", |o| o.none(Command::Exit)),
    ("$CLEAR", 6, "", |o| o.none(Command::Clear)),
    ("$WRITE", 2, "text", |o| Ok(Command::Write(o.0.into()))),
    ("$COPY", 5, "", |o| o.none(Command::Echo(true))),
    ("$NOCOPY", 7, "", |o| o.none(Command::Echo(false))),
];

/// Why a command cannot be read, and how it should be written.
pub struct Malformed {
    pub why: String,
    pub usage: String,
}

pub fn verbs() -> impl Iterator<Item = &'static str> {
    VERBS.iter().map(|&(verb, ..)| verb)
}

impl Command {
    /// Whether obeying it could change a file.
    pub fn may_write(&self) -> bool {
        let is_file = |to: &Descriptor| matches!(to, Descriptor::File(_) | Descriptor::Tape(_));
        match self {
            Command::Assign(lu, to, access) => *lu != Lu::READER && access.writes && is_file(to),
            Command::Start(options) => {
                options.assign.iter().any(|(_, to)| is_file(to))
                    || options.save_image.is_some()
                    || options.reading.with.is_some()
            }
            Command::Allocate { .. }
            | Command::Delete { .. }
            | Command::Rename(..)
            | Command::Move(Movement::WriteMark, ..)
            | Command::Build { .. }
            | Command::Call(_) => true,
            _ => false,
        }
    }

    pub fn parse(text: &str) -> Result<Command, Malformed> {
        let word = quotes::split(text, |next| next.is_whitespace() || next == ',').next();
        let (word, operands) = text.split_at(word.map_or(0, str::len));
        let capitals = word.to_ascii_uppercase();
        let operands = Operands(operands.trim());
        match VERBS
            .iter()
            .find(|(verb, fewest, ..)| capitals.len() >= *fewest && verb.starts_with(&capitals))
        {
            Some((verb, _, usage, parse)) => parse(&operands)
                .map_err(|why| Malformed { why, usage: format!("{verb} {usage}").trim().into() }),
            None => Ok(Command::Call(
                [word].into_iter().chain(operands.list()).map(String::from).collect(),
            )),
        }
    }
}

/// All that follows a verb.
struct Operands<'a>(&'a str);

impl Operands<'_> {
    fn list(&self) -> impl Iterator<Item = &str> {
        quotes::split(self.0, |next| next == ',').map(str::trim).filter(|_| !self.0.is_empty())
    }

    fn at_most(&self, count: usize) -> Result<&Self, String> {
        self.list()
            .nth(count)
            .map_or(Ok(self), |surplus| Err(format!("`{surplus}` is one operand too many")))
    }

    fn none(&self, command: Command) -> Result<Command, String> {
        self.at_most(0).map(|_| command)
    }

    fn optional(&self, index: usize) -> Option<&str> {
        self.list().nth(index).filter(|operand| !operand.is_empty())
    }

    fn text(&self, index: usize) -> Result<&str, String> {
        self.optional(index).ok_or_else(|| format!("operand {} is missing", index + 1))
    }

    fn parse<T: std::str::FromStr<Err = String>>(&self, index: usize) -> Result<T, String> {
        unquoted(self.text(index)?).parse()
    }

    fn all<T: std::str::FromStr<Err = String>>(&self) -> Result<Vec<T>, String> {
        (0..self.list().count().max(1)).map(|index| self.parse(index)).collect()
    }
}

fn load(operands: &Operands) -> Result<Command, String> {
    let is_number =
        |text: &str| text.starts_with(|first: char| first.is_ascii_digit() || first == '-');
    let has_task = operands.optional(1).is_some_and(|second| !is_number(second));
    let at = usize::from(has_task);
    let name = operands.at_most(at + 2)?.text(at)?.to_uppercase();
    let task = operands.optional(0).filter(|_| has_task).map_or("LISP".into(), str::to_uppercase);
    Ok(Command::Load { task, name, words: operands.optional(at + 1).map_or(Ok(None), words_for)? })
}

/// The size of ISPACE that LOAD's number asks for. Under OS/32 the number was an increment, in KB,
/// to the task's own memory. One too small to be a whole ISPACE is taken so, and the usual ISPACE
/// has that room already.
fn words_for(number: &str) -> Result<Option<u32>, String> {
    let least = MIN_WORDS / WORDS_PER_KB;
    let most = MAX_WORDS / WORDS_PER_KB;
    match number.parse::<f64>() {
        Ok(kilobytes) if (0.0..least.into()).contains(&kilobytes) => Ok(None),
        Ok(kilobytes) if (least.into()..=most.into()).contains(&kilobytes) => {
            Ok(Some((kilobytes * f64::from(WORDS_PER_KB)) as u32))
        }
        _ => Err(format!(
            "`{number}` is neither a size of ISPACE, which is {least} to {most} KB, nor a smaller increment"
        )),
    }
}

fn access(name: Option<&str>) -> Result<Access, String> {
    let Some(name) = name else { return Ok(Access::SHARED) };
    let known = Access::ALL.into_iter().find(|access| access.name.eq_ignore_ascii_case(name));
    known.ok_or_else(|| {
        format!(
            "`{name}` is not an access right, which is one of {}",
            Access::ALL.map(|access| access.name).join(" ")
        )
    })
}

fn start(operands: &Operands) -> Result<Command, String> {
    let text = if operands.0.is_empty() {
        ""
    } else {
        operands.0.strip_prefix(',').ok_or("a comma must come before the options")?
    };
    let words = shlex::split(text).ok_or("a quotation mark in the options is not closed")?;
    let in_lower_case = |word: String| match word.split_at(word.find('=').unwrap_or(word.len())) {
        (option, value) if option.starts_with("--") => option.to_lowercase() + value,
        _ => word,
    };
    Options::parse(words.into_iter().map(in_lower_case))
        .map(|options| Command::Start(Box::new(options)))
}

fn allocate(operands: &Operands, replaces: bool) -> Result<Command, String> {
    if let Some(kind) = operands
        .at_most(3)?
        .optional(1)
        .filter(|kind| kind.len() < 2 || !"INDEX".starts_with(&kind.to_uppercase()))
    {
        return Err(format!("`{kind}` is not IN, the only kind of file"));
    }
    if let Some(length) =
        operands.optional(2).filter(|length| length.parse::<std::num::NonZeroU16>().is_err())
    {
        return Err(format!("`{length}` is not a record length"));
    }
    Ok(Command::Allocate { file: operands.parse(0)?, replaces })
}

fn movement(operands: &Operands, movement: Movement) -> Result<Command, String> {
    Ok(Command::Move(
        movement,
        operands.at_most(2)?.parse(0)?,
        operands.optional(1).map(str::parse).transpose()?,
    ))
}

fn display(operands: &Operands) -> Result<Command, String> {
    match operands.at_most(1)?.text(0)?.to_uppercase() {
        what if "LU".starts_with(&what) => Ok(Command::DisplayUnits),
        what if "FILES".starts_with(&what) => Ok(Command::DisplayFiles),
        what => Err(format!("`{what}` cannot be displayed")),
    }
}

fn build(operands: &Operands, substitutes: bool) -> Result<Command, String> {
    match operands.at_most(2)?.optional(1) {
        Some(word) if !"APPEND".starts_with(&word.to_uppercase()) => {
            Err(format!("`{word}` is not APPEND"))
        }
        word => {
            Ok(Command::Build { file: operands.parse(0)?, appends: word.is_some(), substitutes })
        }
    }
}

fn code(operands: &Operands) -> Result<Condition, String> {
    let text = operands.at_most(1)?.text(0)?;
    text.parse()
        .map(Condition::CodeIs)
        .map_err(|_| format!("`{text}` is not an end-of-task code, which is 0 to 255"))
}
