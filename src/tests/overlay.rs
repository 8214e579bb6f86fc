//! A job cannot tell an overlay from its real volume. Generated job decks are run both ways: by
//! `submit`, and by `regress --show`.

use crate::support::{Folder, assert_has, assert_same, seeds};
use fastrand::Rng;
use std::fs;
use std::io::ErrorKind;
use std::os::unix::fs::{PermissionsExt, symlink};

/// Files that exist, under other spellings and through links too, and some that do not.
const NAMES: &str = "A a B HARD LINK DANGLING OUT LOOP LOCKED SECRET NEW NEW2 SUB SUB:C sub/c SUB:UP \
    SUB:NEW WAY:C WAY:NEW WAY EMPTY:LIST .HIDDEN:D SHUT:NEW NOWHERE:X A:X MAG1: T.tap job.jcl";
const PLAIN_NAMES: &str = "A B HARD LINK DANGLING LOCKED NEW NEW2";

fn volume(job: &str) -> Folder {
    let folder = Folder::with(&[
        ("v/job.jcl", job),
        ("v/A", "(A 1)\n(A 2)\n(A 3)\n"),
        ("v/B", "(B 1)\r\n(B 2)"),
        ("v/LOCKED", "(LOCKED)\n"),
        ("v/SECRET", "(SECRET)\n"),
        ("v/sub/C", "(C 1)\n"),
        ("v/.hidden/D", "(D 1)\n"),
        ("v/T.tap", "\x02\0\0\0T1\x02\0\0\0\0\0\0\0"),
        ("outside", "(OUTSIDE)\n"),
    ]);
    let path = |name: &str| folder.path(&format!("v/{name}"));
    fs::hard_link(path("A"), path("HARD")).unwrap();
    for (link, target) in [
        ("LINK", "A"),
        ("DANGLING", "NEW"),
        ("OUT", "../outside"),
        ("LOOP", "LOOP"),
        ("WAY", "sub"),
        ("sub/UP", "../B"),
    ] {
        symlink(target, path(link)).unwrap();
    }
    ["empty", "shut"].iter().for_each(|name| fs::create_dir(path(name)).unwrap());
    for (name, mode) in [("LOCKED", 0o444), ("SECRET", 0o000), ("shut", 0o555)] {
        fs::set_permissions(path(name), fs::Permissions::from_mode(mode)).unwrap();
    }
    folder
}

/// Commands, in which `%` stands for any name, `&` for a plain one and `#` for a unit.
const COMMANDS: &[&str] = &[
    "AS #,%",
    "AS #,%",
    "AS #,&",
    "AS #,&,SRO",
    "AS #,&,EWO",
    "CLOSE #",
    "CLOSE 1,2,7",
    "ALLOCATE %",
    "XALLOCATE %",
    "DELETE %",
    "XDELETE &,&",
    "RENAME %,%",
    "RENAME &,NEW",
    "RENAME &,SUB:NEW",
    "BUILD %\n(BUILT #)\nENDB",
    "BUILD %,APPEND\n(ADDED #)\nENDB",
    "REWIND %",
    "WFILE %",
    "BRECORD %",
    "$IFX %;$WRITE THERE;$ENDC",
    "VOLUME %;DISPLAY FILES;VOLUME .",
    "ST ,--values\nMPRINT (# (ONE #)) MREAD (#) PUNCH (CARD)\n/*",
    "ST ,--values\nMREAD (#) MPRINT (# (TWO #)) REWIND (#) MREAD (#)\n/*",
    "ST ,--values --assign 1=%\nMREAD (1) MPRINT (1 THREE)\n/*",
    "ST ,--values --save-image &\nCSET (K #)\n/*",
    "ST ,--values --image &\nEVAL (K NIL)\n/*",
    "ST ,--values --with lisp2\n(OPEN '& DISC.) (OUTPUT 'NEW) (PRINT #) (SHUT 'NEW NIL) (DELETEDSC '&)\n/*",
    "ST ,--values --with interlisp\n(OUTFILE '&) (PRINT #) (CLOSEALL) (RENAMEFILE '& '&) (DELFILE '&)\n/*",
];

/// Each command has a fence, so that a fault ends no job. Last, the job shows all that it can see.
fn job(random: &mut Rng) -> String {
    let mut job = String::from("LOAD LISP\nAS 5,CR:\n");
    for _ in 0..30 {
        job += "$JOB\n";
        for character in random.choice(COMMANDS).unwrap().chars() {
            let choices = match character {
                '%' => NAMES,
                '&' => PLAIN_NAMES,
                '#' => "1 2 7",
                _ => {
                    job.push(character);
                    continue;
                }
            };
            job += random.choice(choices.split_whitespace().collect::<Vec<_>>()).unwrap();
        }
        job += "\n$TERMJOB\n";
    }
    job += "CLOSE 1,2,7;VOLUME SUB;DISPLAY FILES;VOLUME .;DISPLAY FILES\n";
    for name in PLAIN_NAMES.split(' ').chain(["SUB:C", "SUB:NEW", "T.tap"]) {
        job += &format!(
            "$JOB;AS 1,{name};REW {name};ST ,--values --ispace 20000\nMREAD (1) MREAD (1) MREAD (1)\n/*\n$T\n"
        );
    }
    job
}

/// Every name under a folder, with its bytes or its target.
fn contents(path: &std::path::Path) -> String {
    if let Ok(target) = path.read_link() {
        return format!("-> {}", target.display());
    }
    let Ok(entries) = path.read_dir() else { return format!("{:?}", fs::read(path).ok()) };
    let mut entries: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries.iter().map(|entry| format!("{} {}\n", entry.display(), contents(entry))).collect()
}

#[test]
fn generated_jobs_do_the_same_on_an_overlay_and_change_nothing() {
    let mut files_compared = 0;
    for (seed, mut random) in seeds(25).enumerate() {
        let job = job(&mut random);
        let folder = volume(&job);
        let before = contents(&folder.path(""));
        let transcript = folder.ispace("regress --show v/job.jcl --timeout 100").output;
        assert_same(&before, &contents(&folder.path("")), &job);

        let real = folder.ispace("submit v/job.jcl");
        let log = real.log.replace("v/job.jcl", "job.jcl");
        let expected = format!(
            "==== listing\n{}==== console log\n{log}==== exit status\n{}\n",
            real.output, real.status
        );
        let mut parts = transcript.split_once("==== tokens\n").unwrap().0.split("==== file ");
        assert_same(&expected, parts.next().unwrap(), &format!("seed {seed}\n{job}"));
        for (name, shown) in parts.map(|part| part.split_once('\n').unwrap()) {
            let context = format!("{name}, seed {seed}\n{job}");
            match fs::read(folder.path(&format!("v/{name}"))).map(String::from_utf8) {
                Err(why) if why.kind() == ErrorKind::PermissionDenied => {
                    assert_same("(unreadable)\n", shown, &context)
                }
                Err(_) => assert_same("(deleted)\n", shown, &context),
                Ok(Ok(text)) if !text.contains('\0') => {
                    assert_same(text.replace('\r', "␍").trim_end(), shown.trim_end(), &context)
                }
                Ok(_) => assert!(shown.contains("CRC-32") || shown.contains("image"), "{context}"),
            }
            files_compared += 1;
        }
    }
    assert!(files_compared > 25);
}

#[test]
fn a_report_reads_subfolders_and_writes_nothing() {
    let folder = Folder::with(&[("deck", "MREAD (1) MPRINT (1 CHANGED)"), ("sub/DATA", "FOUND\n")]);
    let ran = folder.ispace("report deck -o - --assign 1=SUB:DATA");
    assert_eq!((ran.status, folder.text("sub/DATA").as_str()), (0, "FOUND\n"));
    assert_has(&ran.output, "FOUND");
}
