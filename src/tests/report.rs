//! `ispace report`. The tests that need Chromium are ignored here, and run by `.ci/run`.

use crate::support::{Folder, assert_has, read};
use serde_json::{Value as Json, json};
use std::process::Command;

const DATA_TAG: &str = r#"<script id="data" type="application/json">"#;

fn page(deck: &str, options: &str) -> String {
    Folder::with(&[]).ispace_fed(&format!("report - -o - {options}"), deck).output
}

pub fn data(page: &str) -> Json {
    let (_, rest) = page.split_once(DATA_TAG).unwrap();
    rest.split_once("</script>").unwrap().0.parse().unwrap()
}

/// One field of each object of an array.
fn column(array: &Json, field: &str) -> Json {
    array.as_array().unwrap().iter().map(|object| object[field].clone()).collect()
}

/// Each definition takes three cards.
fn long_deck(definitions: usize) -> String {
    let definition =
        |n| format!("(F{n} (LAMBDA (X) (COND\n  ((ATOM X) {n})\n  (T (F{n} (CAR X))))))\n");
    format!("DEFINE ((\n{}))\nF1999 ((A))\n", (0..definitions).map(definition).collect::<String>())
}

#[test]
fn the_page_holds_the_words_of_the_1977_example() {
    let packet = &data(&page("CAR((A B))", ""))["packets"][0];
    assert_eq!(
        packet["source"]["words"],
        json!([67, 65, 82, 40, 1, 40, 2, 65, 32, 66, 41, 2, 41, 1, 32])
    );
    assert_eq!(packet["initial"], json!([103, 401, 601, 801, 1001, 1101, 1301]));
    let tokens = json!([1030310, 4010000, 6010000, 8010000, 10010000, 11010000, 13010000]);
    assert_eq!(packet["tokens"]["words"], tokens);
}

#[test]
fn a_packet_is_divided_into_doublets_forms_and_definitions() {
    let titles = |deck| column(&data(&page(deck, ""))["packets"][0]["parts"], "title");
    let definitions = "((ONE (LAMBDA () 1)) (TWO (LAMBDA () 2)))";
    let doublets = format!("DEFINE ({definitions}) ONE ()");
    let forms = format!("(DEFINE '{definitions}) (ONE) (TWO)");
    assert_eq!(titles(&doublets), json!(["ONE", "TWO", "ONE ()"]));
    assert_eq!(titles(&forms), json!(["ONE", "TWO", "(ONE)", "(TWO)"]));
    let long = format!("LENGTH (({}))", "A ".repeat(2500));
    assert_eq!(titles(&long).as_array().unwrap().len(), 3);
}

#[test]
fn the_listing_is_that_of_run_and_each_error_has_its_place() {
    let folder = Folder::with(&[("deck.lsp", &read("fixtures/report/faults.lsp"))]);
    let ran = folder.ispace("report deck.lsp -o page.html");
    assert_eq!(ran.status, 1);
    assert_has(&ran.log, "2 errors");
    let data = data(&folder.text("page.html"));
    let sections = data["listing"].as_array().unwrap().iter();
    let listing: String =
        sections.clone().map(|section| section["text"].as_str().unwrap()).collect();
    assert_eq!(listing, folder.ispace("run deck.lsp").output);
    let errors =
        sections.flat_map(|section| section["errors"].as_array().unwrap().clone()).collect();
    assert_eq!(column(&errors, "code"), json!(["A 9", "R 2"]));
    assert_eq!(column(&column(&errors, "place"), "card"), json!([[8, 29], [15, 13]]));
}

#[test]
fn the_page_stands_alone_and_a_deck_adds_no_markup() {
    let deck = read("fixtures/report/faults.lsp");
    let plain = page("CAR ((A))", "");
    let marked = page(&deck, "");
    assert_eq!(marked.matches('<').count(), plain.matches('<').count());
    assert_eq!(data(&marked)["decks"][0]["cards"], deck);
    assert_has(&plain, "default-src 'none'");
    assert_has(&plain, "script-src 'unsafe-inline';");
    assert!(
        !plain.contains("src=") && !plain.contains("@import") && !plain.contains("href=\"http")
    );
}

#[test]
fn a_runaway_deck_gets_a_small_page() {
    let page = page("PROG (() L (PRINT (QUOTE AGAIN)) (GO L))", "--max-steps 200000 --timeout 100");
    assert!(page.len() < 400_000);
    assert_has(&page, "bytes are left out");
    assert_has(&page, "took its --max-steps");
    let ran = Folder::with(&[]).ispace_fed("report - -o p --timeout 0.2", "PROG (() L (GO L))");
    assert_has(&ran.log, "1 error; the job ran past its --timeout");
}

const SPIN: &str = "DEFINE (((SPIN (LAMBDA (N) (PROG ()
    A (SETQ N (SUB1 N)) (COND ((ZEROP N) (RETURN UNBOUND))) (GO A))))))\n";

/// The kind of each step of each run, as `report/record.rs` numbers them.
fn kinds(record: &Json) -> Vec<String> {
    let kinds = |run: &Json| {
        run["steps"].as_array().unwrap().iter().map(|step| step[0].to_string()).collect()
    };
    record["runs"].as_array().unwrap().iter().map(kinds).collect()
}

#[test]
fn a_record_stops_where_it_is_told_to_but_keeps_the_errors() {
    let deck = format!("{SPIN}SPIN (1000)\nCAR ((A))");
    let record = |options| kinds(&data(&page(&deck, options))["execution"]);
    assert_eq!(record("--steps 4"), ["01", "020043", "01"]);
    assert_eq!(record("--from-line 4"), ["3", "01"]);
}

#[test]
fn a_collection_is_shown_in_its_own_doublet_with_what_a_constant_has_dropped() {
    let deck = "CSET (X (A B)) CSET (X (C)) RECLAIM () (LAMBDA () 1) ()";
    let record = &data(&page(deck, ""))["execution"];
    assert_eq!(kinds(record), ["01", "01", "056781", "02011"]);
    let collection = &record["items"][record["runs"][2]["steps"][1][1].as_u64().unwrap() as usize];
    // The two cells of (A B), and the one that held it as an APVAL.
    assert_eq!(collection["count"], 3);
}

#[test]
fn a_long_job_fills_its_record_and_not_the_page() {
    let noisy = "DEFINE (((NOISY (LAMBDA (N) (PROG (L) A (SETQ L (CONS N L)) (PRINT L)
        (SETQ N (SUB1 N)) (COND ((NOT (ZEROP N)) (GO A))))))))\n";
    let page = page(&(noisy.to_owned() + &"NOISY (150)\n".repeat(60)), "--timeout 1000");
    assert!(page.len() < 5_000_000, "{}", page.len());
    let data = data(&page);
    assert_eq!((&data["execution"]["isFull"], &data["errors"]), (&json!(true), &json!(0)));
}

fn overlong_deck() -> String {
    long_deck(12_000) + "QOUTE (A)\n"
}

#[test]
fn a_long_deck_is_cut_to_fit_unless_it_is_wanted_whole() {
    let deck = overlong_deck();
    let [cut, whole] =
        ["", "--whole"].map(|option| page(&deck, &format!("--timeout 1000 {option}")));
    assert!(cut.len() < 10_000_000 && whole.len() > 10_000_000, "{} {}", cut.len(), whole.len());
    let [cut, whole] = [cut, whole].map(|page| data(&page));
    assert_eq!((&cut["cut"]["cards"], &whole["cut"]), (&json!(36_004), &Json::Null));
    assert_eq!((&cut["decks"][0]["cards"], &cut["listing"]), (&json!(deck), &whole["listing"]));
    for run in ["source", "tokens", "tree"] {
        let length = &cut["packets"][0][run]["length"];
        let [cut, whole] =
            [&cut, &whole].map(|data| data["packets"][0][run]["words"].as_array().unwrap());
        assert!(cut.len() > whole.len() / 4 && whole.starts_with(cut), "{run}");
        assert_eq!(length, whole.len());
    }
}

#[test]
fn a_listing_that_is_cut_keeps_its_errors() {
    let doublets = "CAR ((A))\n".repeat(25_000);
    let page = page(&format!("{doublets}QOUTE (A)\n{doublets}"), "--timeout 1000 --steps 0");
    assert!(page.len() < 10_000_000, "{}", page.len());
    assert_has(&page, "QOUTE is not a function");
    assert_has(&data(&page)["listing"].to_string(), "END OF LISP JOB");
}

#[test]
fn m_expressions_are_shown_beside_the_cards_that_were_run() {
    let deck = &data(&page("cons[A; B]\n", "--top mexpr"))["decks"][0];
    assert_eq!(deck["original"], "cons[A; B]\n");
    assert_has(deck["cards"].as_str().unwrap(), "(CONS (QUOTE A) (QUOTE B))");
}

#[test]
fn several_decks_run_in_one_memory_and_each_error_knows_its_own() {
    let folder = Folder::with(&SEVERAL);
    let data = data(&folder.ispace("report first.lsp second.lsp -o -").output);
    assert_eq!(column(&data["decks"], "name"), json!(["first.lsp", "second.lsp"]));
    assert_eq!(column(&data["packets"], "deck"), json!([0, 1]));
    let sections = data["listing"].as_array().unwrap();
    let listing: String = sections.iter().map(|it| it["text"].as_str().unwrap()).collect();
    assert_eq!(listing, folder.ispace("run first.lsp second.lsp").output);
    let error = &sections.last().unwrap()["errors"][0];
    assert_eq!(error["place"], json!({ "deck": 0, "line": 2, "card": [2, 18] }));
}

const SEVERAL: [(&str, &str); 2] = [
    ("first.lsp", "DEFINE (((TWIN (LAMBDA (X) (CONS X X)))\n(BAD (LAMBDA () (MISSING)))))\n"),
    ("second.lsp", "TWIN (A) TWIN ((B))\nBAD ()\n"),
];

#[test]
fn only_our_own_warnings_are_counted() {
    let warnings = |deck, options| data(&page(deck, options))["warnings"].clone();
    let own_line = "MPRINT (7 $$/warning: mine/)";
    assert_has(data(&page(own_line, "--assign 7=CON:"))["log"].as_str().unwrap(), "warning: mine");
    assert_eq!(warnings(own_line, "--assign 7=CON:"), 0);
    assert_eq!(warnings("CAR ((QUOTE (A)))", ""), 1);
}

#[cfg(unix)]
#[test]
fn a_watched_deck_gets_a_new_page_whenever_it_is_saved() {
    use std::io::{BufRead, BufReader};
    let folder = Folder::with(&[("deck.lsp", "CAR ((A))")]);
    let mut command = folder.command("report --watch deck.lsp -o page.html");
    let mut child = command.stderr(std::process::Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let mut await_line = |part: &str| assert!(log.any(|line| line.contains(part)), "{part}");
    let version = || {
        let version = data(&folder.text("page.html"))["watch"]["version"].to_string();
        assert_has(&folder.text("page.html.stamp.js"), &version);
        version
    };
    await_line("watching");
    let first = version();
    std::fs::remove_file(folder.path("deck.lsp")).unwrap();
    await_line("cannot read deck.lsp");
    folder.write("deck.lsp", "QOUTE (A)");
    await_line("1 error");
    assert_ne!(version(), first);

    crate::support::send("INT", &child);
    child.wait().unwrap();
    let left = data(&folder.text("page.html"));
    assert_eq!((&left["watch"], &left["errors"]), (&Json::Null, &json!(1)));
    assert!(!folder.has("page.html.stamp.js"));

    folder.write("page.html.stamp.js", "mine");
    for arguments in ["deck.lsp -o page.html", "- -o other.html", "deck.lsp -o -"] {
        assert_eq!(folder.ispace(&format!("report --watch {arguments}")).status, 2, "{arguments}");
    }
}

#[test]
fn the_deck_reads_the_files_beside_it_but_changes_none() {
    let folder =
        Folder::with(&[("deck.lsp", "PUNCH (NEW) READ ()"), ("in", "DATUM\n"), ("out", "OLD\n")]);
    let command = "report deck.lsp -o - --assign 5=in --assign 7=out";
    assert_has(&folder.ispace(command).output, "DATUM");
    assert_eq!(folder.text("out"), "OLD\n");
    folder.ispace(&format!("{command} --volume ."));
    assert_has(&folder.text("out"), "NEW");
}

#[test]
fn only_a_page_is_overwritten() {
    let files = [("deck.html", "CAR ((A))"), ("other.lsp", "CAR ((B))"), ("page.html", "old")];
    let folder = Folder::with(&files);
    for (name, contents) in &files[..2] {
        assert_eq!(folder.ispace(&format!("report deck.html -o {name}")).status, 2);
        assert_eq!(folder.text(name), *contents);
    }
    assert_eq!(folder.ispace("report absent.lsp -o page.html").status, 2);
    assert_eq!(folder.text("page.html"), "old");
    assert_eq!(folder.ispace("report deck.html -o absent/page.html").status, 2);
    assert_eq!(folder.ispace("report deck.html -o page.html").status, 0);
    assert_has(&folder.text("page.html"), DATA_TAG);
}

/// Plays a scenario of `fixtures/report/browser.js` on a page, in a window of some size.
#[track_caller]
fn browse(page: &str, scenario: &str, (width, height): (u32, u32)) {
    // Its strings hold markup, which must not end the script element.
    let script = read("fixtures/report/browser.js").replace("</", r"<\/").replace("<!", r"<\!");
    let page = format!("{page}<script>(() => {{ {script}; perform({scenario:?}); }})()</script>");
    let folder = Folder::with(&[("page.html", &page)]);
    let mut chromium = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    chromium
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"])
        .args(["--disable-background-networking", "--disable-component-update", "--dump-dom"])
        .arg(format!("--window-size={width},{height}"))
        .arg(format!("--user-data-dir={}", folder.path("profile").display()))
        .arg(format!("file://{}", folder.path("page.html").display()));
    // Chromium will not start its sandbox for root.
    if Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n") {
        chromium.arg("--no-sandbox");
    }
    let done = chromium.output().expect("Chromium should be on PATH, or named by $CHROMIUM");
    let shown = String::from_utf8_lossy(&done.stdout);
    let Some((_, verdict)) = shown.split_once(">verdict: ") else {
        panic!("{scenario} did not run:\n{}", String::from_utf8_lossy(&done.stderr));
    };
    assert!(verdict.starts_with("passed"), "{scenario}, in a window {width} wide: {verdict}");
}

const DESKTOP: (u32, u32) = (1440, 900);

#[test]
#[ignore = "needs Chromium"]
fn the_panes_are_linked_in_a_browser() {
    let faults = page(&read("fixtures/report/faults.lsp"), "");
    for scenario in ["pointer", "keyboard", "errors", "markup", "everyToken"] {
        browse(&faults, scenario, DESKTOP);
    }
    let wang = page(&read("jobs/wang.lsp"), "");
    for width in [500, 900, 1440] {
        browse(&wang, "looks", (width, 900));
    }
    // Chromium takes some of a window's height for itself, even with no head.
    for size in [(1440, 1040), (1280, 780)] {
        browse(&wang, "fits", size);
    }
    browse(&wang, "wholeDeck", DESKTOP);
    browse(&page(&long_deck(2000), "--timeout 100"), "large", DESKTOP);
    browse(&page(&overlong_deck(), "--timeout 100"), "cut", DESKTOP);
    browse(&page("", ""), "empty", DESKTOP);
}

#[test]
#[ignore = "needs Chromium"]
fn a_run_is_stepped_through_in_a_browser() {
    let funarg = page(&read("jobs/funarg.lsp"), "");
    browse(&funarg, "stepping", DESKTOP);
    browse(&funarg, "everyStep", DESKTOP);
    browse(&page(&read("fixtures/report/faults.lsp"), ""), "errorSteps", DESKTOP);
    browse(&page(&format!("{SPIN}SPIN (1000)"), "--steps 50"), "lateError", DESKTOP);
}

#[test]
#[ignore = "needs Chromium"]
fn the_scanner_and_the_parser_are_stepped_through_in_a_browser() {
    let faults = page(&read("fixtures/report/faults.lsp"), "");
    for scenario in ["scanning", "parsing", "everyStage"] {
        browse(&faults, scenario, DESKTOP);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn sharing_and_a_collection_are_drawn_in_a_browser() {
    let sharing = page(&read("jobs/sharing.lsp"), "");
    for scenario in ["sharing", "collecting", "everyStep"] {
        browse(&sharing, scenario, DESKTOP);
    }
    let special = "SPECIAL ((V)) DEFINE (((G (LAMBDA (V W) (CONS V W))))) COMPILE ((G)) G ((A) 2)";
    browse(&page(special, "--with lisp360"), "specials", DESKTOP);
}

#[test]
#[ignore = "needs Chromium"]
fn the_listing_the_text_and_the_address_follow_the_step_in_a_browser() {
    browse(&page("PROG (() (PRINT 1) (PRINT 2) (RETURN 3)) CAR ((LATER))", ""), "growing", DESKTOP);
    let text = "# Comment [\nsecond[x] = [null[x] → NIL;\n  T → car[cdr[x]]]\nsecond[(A B)]\n";
    browse(&page(text, "--top mexpr"), "mExpressions", DESKTOP);
    let several = Folder::with(&SEVERAL).ispace("report first.lsp second.lsp -o -").output;
    browse(&several, "addresses", DESKTOP);
    // Chromium takes some of a window's height for itself.
    browse(&page(&read("jobs/funarg.lsp"), ""), "lowWindow", (1280, 727));
}
