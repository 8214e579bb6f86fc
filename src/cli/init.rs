//! `init`.

use super::{Outcome, print};
use crate::driver::Status;
use crate::error::Note;
use crate::initializer::LATER_DECK;
use crate::job::Workplace;
use crate::regress;
use std::path::{Path, PathBuf};
use std::{fs, io};

const STARTER: [(&str, &str); 2] = [
    ("hello.lsp", include_str!("starter/hello.lsp")),
    ("hello.jcl", include_str!("starter/hello.jcl")),
];

#[derive(clap::Args)]
pub struct Init {
    /// The folder, which is created if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn init(Init { folder }: &Init) -> Outcome {
    let jobs = folder.join("jobs");
    let snapshots = folder.join("snapshots");
    if let Some(taken) = [&jobs, &snapshots].iter().find(|path| path.symlink_metadata().is_ok()) {
        return Err(Note::new(format!(
            "{} exists already, so nothing is written",
            taken.display()
        ))
        .help("name a new folder"));
    }
    write_jobs(&jobs)
        .map_err(|why| Note::new(format!("cannot write {}: {why}", jobs.display())))?;

    // Made here, and not shipped, so that they are this release's.
    let options = regress::Options::accepting(jobs, snapshots);
    let mut said = Vec::new();
    if regress::regress(&options, &mut said)? != Status::Clean {
        let said = String::from_utf8_lossy(&said);
        return Err(Note::new(format!("cannot make the snapshots:\n{}", said.trim_end())));
    }
    // It lies beside `jobs/`, since it is no job.
    let later = folder.join("later.lsp");
    let of_later = match write_new(&later, LATER_DECK) {
        Ok(()) => {
            "later.lsp is a copy of what --later loads: DEFUN, IF, LET, MAPCAR, + and the rest."
        }
        Err(why) if why.kind() == io::ErrorKind::AlreadyExists => {
            "Your later.lsp is left as it was."
        }
        Err(why) => return Err(Note::new(format!("cannot write {}: {why}", later.display()))),
    };
    let welcome = format!(
        "Wrote jobs/hello.lsp, its job deck jobs/hello.jcl, and their snapshots. Try:\n  \
         cd {}\n  ispace submit jobs/hello.jcl\n  ispace regress\n{of_later}\n",
        quoted(&folder.to_string_lossy())
    );
    print(&Workplace::standard(None), welcome.as_bytes())
}

/// A name as it is typed to the host's shell. cmd.exe knows only double quotes.
fn quoted(name: &str) -> String {
    match shlex::try_quote(name).unwrap_or_default() {
        quoted if cfg!(windows) && quoted != name => format!("\"{name}\""),
        quoted => quoted.into(),
    }
}

fn write_jobs(jobs: &Path) -> io::Result<()> {
    fs::create_dir_all(jobs)?;
    STARTER.iter().try_for_each(|(name, text)| write_new(&jobs.join(name), text))
}

fn write_new(path: &Path, text: &str) -> io::Result<()> {
    io::Write::write_all(&mut fs::File::create_new(path)?, text.as_bytes())
}
