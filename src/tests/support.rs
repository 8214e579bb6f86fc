//! What the tests share.

use fastrand::Rng;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_ispace");

/// A path within the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A text of the project, with LF for its line ends whatever the checkout has.
pub fn read(path: &str) -> String {
    let text = std::fs::read_to_string(project(path));
    text.unwrap_or_else(|why| panic!("{path}: {why}")).replace("\r\n", "\n")
}

/// A generator for each case of a property test, seeded from 0. `ISPACE_SEEDS` overrides the count.
pub fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    let count = std::env::var("ISPACE_SEEDS").map_or(count, |count| count.parse().unwrap());
    (0..count).map(Rng::with_seed)
}

/// Runs a deck under `--values` and the other options, which are separated by blanks.
pub fn run(deck: &str, options: &str) -> ispace::Outcome {
    ispace::run(
        deck.as_bytes(),
        &["--values"].into_iter().chain(options.split_whitespace()).collect::<Vec<_>>(),
    )
}

pub fn values(deck: &str) -> String {
    run(deck, "").output
}

/// What `ispace check` says of a deck.
pub fn check_deck(deck: &str, options: &str) -> Ran {
    Folder::with(&[("deck", deck)]).ispace(&format!("check deck {options}"))
}

/// Runs a script of lines `doublet => what it prints`, in one memory. The doublet may take several
/// lines, and ` | ` stands for a line end in what it prints. It is run again with a collection at
/// every allocation.
#[track_caller]
pub fn check(options: &str, script: &str) {
    check_once(options, script);
    check_once(&format!("{options} --collect-always --ispace 200000"), script);
}

/// As `check`, for a script too large to be run under `--collect-always`.
#[track_caller]
pub fn check_once(options: &str, script: &str) {
    let (deck, expected) = deck_and_output(script);
    let outcome = run(&deck, options);
    assert_same(&expected, &outcome.output, &format!("options: {options}\n{}", outcome.log));
}

/// Runs scripts that use files, as `check` does, under these options.
#[derive(Clone, Copy)]
pub struct Runner(pub &'static str);

impl Runner {
    /// Runs a script among some files, with and then without a collection at every allocation.
    /// Gives the folder as the second run left it.
    #[track_caller]
    pub fn check_among(self, files: &[(&str, &str)], options: &str, script: &str) -> Folder {
        let stress = format!("{options} --collect-always --ispace 200000");
        self.check_in(&Folder::with(files), &stress, script);
        let folder = Folder::with(files);
        self.check_in(&folder, options, script);
        folder
    }

    /// Runs a script once, as a process in a folder, and gives its log.
    #[track_caller]
    pub fn check_in(self, folder: &Folder, options: &str, script: &str) -> String {
        let (deck, expected) = deck_and_output(script);
        let arguments = format!("run - --values {} {options}", self.0);
        let ran = folder.ispace_fed(&arguments, &deck);
        assert_same(&expected, &ran.output, &format!("{arguments}\n{}", ran.log));
        ran.log
    }
}

/// The two sides of a script for `check`.
pub fn deck_and_output(script: &str) -> (String, String) {
    let mut deck = String::new();
    let mut expected = String::new();
    for line in script.lines() {
        let (text, printed) =
            line.split_once(" => ").map_or((line, None), |(text, printed)| (text, Some(printed)));
        deck += &format!("{}\n", text.trim());
        expected.extend(printed.map(|printed| printed.replace(" | ", "\n") + "\n"));
    }
    (deck, expected)
}

#[track_caller]
pub fn assert_same(expected: &str, actual: &str, context: &str) {
    let diff = similar::TextDiff::from_lines(expected, actual);
    assert!(expected == actual, "- expected, + actual\n{}\n{context}", diff.unified_diff());
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}

/// What a run of the command wrote, and how it ended.
#[derive(Debug)]
pub struct Ran {
    pub output: String,
    pub log: String,
    pub status: i32,
}

/// A scratch folder in which to run the command.
pub struct Folder(tempfile::TempDir);

impl Folder {
    /// A folder that holds these files, each a name and its contents.
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, contents)| folder.write(name, contents));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// Copies a folder of the project here, under the same name.
    pub fn copy_in(&self, name: &str) {
        for entry in std::fs::read_dir(project(name)).unwrap().map(Result::unwrap) {
            let name = format!("{name}/{}", entry.file_name().display());
            if entry.path().is_dir() {
                self.copy_in(&name)
            } else {
                self.write(&name, std::fs::read(entry.path()).unwrap())
            }
        }
    }

    #[track_caller]
    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    /// The names of its files in order, hidden ones too.
    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.path("")).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.path(""))
            .env_remove("CLICOLOR_FORCE");
        command
    }

    /// Runs `ispace` with arguments that are separated by blanks.
    pub fn ispace(&self, arguments: &str) -> Ran {
        self.ispace_fed(arguments, "")
    }

    pub fn ispace_fed(&self, arguments: &str, input: &str) -> Ran {
        let mut child = self
            .command(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let done = std::thread::scope(|scope| {
            // The command need not read all its input.
            scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
            child.wait_with_output().unwrap()
        });
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let ran = Ran {
            output: text(&done.stdout),
            log: text(&done.stderr),
            status: done.status.code().unwrap_or(-1),
        };
        assert!((0..=2).contains(&ran.status), "ispace {arguments} crashed: {ran:?}");
        ran
    }
}

/// The rows of a CSV table, without its heading.
pub fn rows(csv: &str) -> Vec<Vec<String>> {
    csv::Reader::from_reader(csv.as_bytes())
        .records()
        .map(|row| row.unwrap().iter().map(String::from).collect())
        .collect()
}

/// The rows of `dump keywords` for `lisp15` or a library.
pub fn keywords(library: &str) -> Vec<Vec<String>> {
    let all = rows(&Folder::with(&[]).ispace("dump keywords --format csv").output);
    all.into_iter().filter(|row| row[4] == library).collect()
}

/// Sends signals, named as `kill` names them, to a running command.
#[cfg(unix)]
pub fn send(signals: &str, child: &std::process::Child) {
    let kill = format!("for signal in {signals}; do kill -$signal {}; done", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}
