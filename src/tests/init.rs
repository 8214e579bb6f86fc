//! `ispace init`.

use crate::support::{Folder, assert_has};

#[test]
fn submit_and_regress_pass_in_the_starter_folder() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.ispace("init new/hello").status, 0);
    let inside = |arguments| {
        let done =
            folder.command(arguments).current_dir(folder.path("new/hello")).output().unwrap();
        (String::from_utf8(done.stdout).unwrap(), done.status.code())
    };
    let (listing, status) = inside("submit jobs/hello.jcl");
    assert_eq!(status, Some(0));
    assert_has(&listing, "(HELLO WORLD)");
    assert_has(&listing, "3628800");
    let (results, status) = inside("regress");
    assert_eq!(status, Some(0));
    assert_has(&results, "2 passed, 0 failed");

    let program = "new/hello/jobs/hello.lsp";
    folder.write(program, folder.text(program).replace("(10)", "(5)"));
    let (results, status) = inside("regress");
    assert_eq!(status, Some(1));
    assert_has(&results, "+120");
}

#[test]
fn a_folder_with_other_files_will_do() {
    let folder = Folder::with(&[("notes.txt", "mine"), ("later.lsp", "mine")]);
    assert_eq!(folder.ispace("init .").status, 0);
    assert_eq!(folder.ispace("regress").status, 0);
    assert_eq!([folder.text("notes.txt"), folder.text("later.lsp")], ["mine", "mine"]);
}

#[test]
fn nothing_is_overwritten() {
    for (mine, absent) in [("jobs/hello.lsp", "snapshots"), ("snapshots/old.snap", "jobs")] {
        let folder = Folder::with(&[(mine, "mine")]);
        let ran = folder.ispace("init .");
        assert_eq!((ran.status, folder.text(mine).as_str()), (2, "mine"));
        assert_has(&ran.log, "exists already");
        assert!(!folder.has(absent));
    }
    let ran = Folder::with(&[("file", "")]).ispace("init file");
    assert_eq!(ran.status, 2);
    assert_has(&ran.log, "cannot write");
}
