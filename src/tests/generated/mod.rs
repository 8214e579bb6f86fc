//! Seeded property tests.

mod appendix_b;
mod images;
mod programs;
mod stepping;

use crate::support::{Folder, Ran, assert_same, keywords, read, run, seeds, values};
use fastrand::Rng;

fn pick<'a>(random: &mut Rng, choices: &'a str) -> &'a str {
    random.choice(choices.split(' ').collect::<Vec<_>>()).unwrap()
}

#[test]
fn the_executor_agrees_with_appendix_b() {
    let mut compared = 0;
    let mut with_values = 0;
    for (index, mut random) in seeds(600).enumerate() {
        let deck = programs::program(&mut random);
        let Some(expected) = appendix_b::run(&deck) else { continue };
        let options =
            if index % 20 == 0 { "--collect-always --ispace 100000" } else { "--ispace 400000" };
        for options in [options, &format!("{options} --tiny-thresholds")] {
            let context = format!("seed {index}, {options}:\n{deck}");
            assert_same(&expected, &run(&deck, options).output, &context);
        }
        compared += 1;
        with_values += expected.lines().skip(5).filter(|line| !line.starts_with("ERROR")).count();
    }
    assert!(
        compared > 300 && with_values > 3 * compared,
        "too few programs end with a value: {compared}, {with_values}"
    );
}

/// The macros here only rename a form, so no program can tell that it has been written with them.
#[test]
fn a_program_means_the_same_with_macros() {
    const MACROS: &str = "MACRO (((@COND (LAMBDA (FORM) (CONS 'COND (CDR FORM))))
        (@LIST (LAMBDA (FORM) (CONS 'LIST (CDR FORM)))) (@SETQ (LAMBDA (FORM) (CONS 'SETQ (CDR FORM))))))";
    let mut compared = 0;
    for (index, mut random) in seeds(150).enumerate() {
        let deck = format!("{MACROS}{}", programs::program(&mut random));
        let options = "--later --ispace 400000 --max-steps 30000";
        let expected = run(&deck, options).output;
        // The macros themselves call CONS, which a few programs redefine.
        if expected.contains("ERROR T 1")
            || expected.contains("ERROR G")
            || deck.contains("((CONS (LAMBDA")
        {
            continue;
        }
        let renamed =
            ["COND", "LIST", "SETQ"].iter().fold(deck[MACROS.len()..].to_owned(), |deck, name| {
                deck.replace(&format!("({name} "), &format!("(@{name} "))
            });
        let more = match index % 20 {
            0 => "--collect-always",
            1..8 => "--tiny-thresholds",
            _ => "",
        };
        let output =
            run(&format!("{MACROS}{renamed}"), &format!("--later --ispace 400000 {more}")).output;
        let context = format!("seed {index}:\n{renamed}");
        assert_same(&expected.replace('@', ""), &output.replace('@', ""), &context);
        compared += 1;
    }
    assert!(compared > 75, "{compared}");
}

/// An expression as the printer should write it.
fn expression(random: &mut Rng, depth: u32) -> String {
    match random.u32(0..if depth == 0 { 5 } else { 8 }) {
        0 => (random.i64(..) >> random.u32(0..64)).to_string(),
        1 => format!("{}.{}5", random.i32(-999..999), random.u32(0..100)),
        2 => format!("{:o}1Q{}", random.u32(1..512), pick(random, "1 5 8")),
        3 => {
            pick(random, "A NIL *T* $ $1 *P */ / + - A+B TOO-LARGE 1ST ÉTÉ STOP 1.5E20 -2.5E-7 7Q")
                .into()
        }
        4 => (0..random.usize(1..=99)).map(|_| random.uppercase()).collect(),
        _ => {
            let elements: Vec<String> =
                (0..random.usize(1..6)).map(|_| expression(random, depth - 1)).collect();
            let tail =
                Some(expression(random, 0)).filter(|tail| tail != "NIL" && random.u32(0..4) == 0);
            format!(
                "({}{})",
                elements.join(" "),
                tail.map(|tail| format!(" . {tail}")).unwrap_or_default()
            )
        }
    }
}

#[test]
fn what_is_printed_reads_back_equal() {
    for mut random in seeds(200) {
        let text = expression(&mut random, 4);
        let printed = values(&format!("CAR (({text}))"));
        assert_eq!(printed, format!("{text}\n"));
        assert_eq!(
            values(&format!("(LAMBDA (X) (EQUAL X (READ))) ({text})\nSTOP\n{printed}")),
            "*T*\n"
        );
    }
}

#[test]
fn any_name_written_by_mprint_reads_back() {
    let mut deck = String::from(
        "DEFINE (((BACK (LAMBDA (X) (PROG () (REWIND 1) (MPRINT 1 X) (REWIND 1) (RETURN (EQUAL X (MREAD 1))))))))\n",
    );
    let mut expected = String::from("(BACK)\n");
    for mut random in seeds(200) {
        let name: String = (0..random.usize(0..12))
            .map(|_| random.choice("AEQaé17 .,;'()$/+-".chars().collect::<Vec<_>>()).unwrap())
            .collect();
        deck += &format!("BACK (($$|{name}| {} . $$|{name}|))\n", expression(&mut random, 3));
        expected += "*T*\n";
    }
    assert_same(
        &expected,
        &Folder::with(&[("deck", &deck)]).ispace("run deck --values --assign 1=SCRATCH").output,
        "",
    );
}

fn mangled(random: &mut Rng, text: &str, insertions: &str) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..random.usize(1..6) {
        let at = random.usize(0..=bytes.len());
        let end = bytes.len().min(at + random.usize(0..12));
        match random.u32(0..8) {
            0 | 1 => drop(bytes.drain(at..end)),
            2 => bytes.insert(at, random.u8(..)),
            3 if random.bool() => bytes.truncate(at),
            _ => drop(bytes.splice(at..at, pick(random, insertions).replace('_', " ").bytes())),
        }
    }
    bytes
}

#[test]
fn a_mangled_deck_never_panics() {
    const INSERTIONS: &str = "( ) . _._ ' $$ $$/ ; , \n \nSTOP\n \nSTOP)))\n \nTEST\n \nSET\n \nFIN\n \n* # \" % [ ] < > %L1= %L1 9999999999999999999999 1E999 \u{e9} \t";
    let decks = [
        "jobs/wang.lsp",
        "fixtures/conformance/binding.lsp",
        "fixtures/conformance/characters.lsp",
        "fixtures/conformance/properties.lsp",
        "jobs/lisp360/calculator.lsp",
    ]
    .map(read);
    let folder = Folder::with(&[]);
    for (index, mut random) in seeds(400).enumerate() {
        let deck = mangled(&mut random, &decks[index % decks.len()], INSERTIONS);
        let reading = pick(
            &mut random,
            "--columns=all --columns=72 --top=forms --with=lisp2 --with=streams --with=interlisp --with=lisp360",
        );
        let outcome =
            ispace::run(&deck, &["--max-steps=20000", "--ispace=200000", "--list-source", reading]);
        assert!(outcome.status == 0 || outcome.log.contains("error"), "{outcome:?}");
        assert_eq!(
            ispace::tokens(&deck, &[reading]).status,
            ispace::tree(&deck, &[reading]).status
        );
        if index % 8 == 0 {
            folder.write("deck", deck);
            folder.ispace(&format!("check --strict {reading} deck"));
            folder.ispace(&format!(
                "dump {} {reading} deck",
                ["source --format csv", "tree --format tree"][index / 8 % 2]
            ));
        }
    }
}

#[test]
fn a_mangled_job_deck_never_panics() {
    const JOB: &str = "$JOB\nBUILD P\nMPRINT (3 X)\nENDB\nLOAD T,LISP,128\nAS 5,P,SRO;AS 3,MAG1:\nST ,--values\nWF MAG1:;BR MAG1:,3\n\
        $TERMJOB\n$IFE 0\nAS 5,CR:\nSTART\nREAD ()\nSTOP\nA\n/*\n$ELSE\n$WRITE @0\n$ENDC\nCL ALL\nREN P,Q\nD F\nDE Q\n";
    for mut random in seeds(150) {
        let folder = Folder::with(&[]);
        folder.write(
            "job.jcl",
            mangled(
                &mut random,
                JOB,
                ", ; \n @1 @ * : . _ 255 -1 \n$ENDC\n \nJOB\n \n/*\n \nENDB\n \u{e9} '",
            ),
        );
        let ran = folder.ispace("submit job.jcl");
        assert!(ran.status == 0 || ran.log.contains("error"), "{ran:?}");
    }
}

#[test]
fn no_built_in_panics_or_hangs_on_wrong_arguments() {
    const PRELUDE: &str =
        "DEFINE (((RING (LAMBDA (X) (PROG2 (NCONC X X) X))) (KNOT (LAMBDA (X) (RPLACA X X)))))\n";
    const ARGUMENTS: &str = "NIL T 0 1 -1 5 254 1073741824 9223372036854775807 -9223372036854775808 1.5 1.0E308 777777777777Q 'A 'G 'EXPR \
        '(A_B) '(A_._B) '((A_B)) '((A_(2)_LIST)) '((A_._1)_B) '(1_2) '(LAMBDA_(X)_X) '(LAMBDA) '(FUNARG) '(LABEL_G_G) (RING_(LIST_'A_1)) \
        (RING_(LIST_(LIST_'A_'B))) (KNOT_(LIST_1)) (GET_'CAR_'SUBR) (GET_'COND_'FSUBR) (GET_'A_'PNAME) (CAR_(GET_'A_'PNAME)) (GENSYM) (CAR_1)";
    let folder = Folder::with(&[]);
    for library in ["lisp15", "lisp2", "streams", "interlisp", "lisp360"] {
        let literals = [
            ("lisp2", " #AB# (VECTOR_1)"),
            ("streams", " LISPOT <1_2> 'AB' (CONS_1_<A_<B>_C>)"),
            ("interlisp", " \"AB\""),
        ];
        let arguments = ARGUMENTS.to_owned()
            + literals.iter().find(|(name, _)| *name == library).map_or("", |(_, more)| more);
        // Under the streams library `'` begins a string.
        let quoted = |text: &str| match text.strip_prefix('\'') {
            Some(rest) if library == "streams" && !rest.ends_with('\'') => {
                format!("(QUOTE {rest})")
            }
            _ if library == "streams" && !text.ends_with('\'') => text.replace('\'', ""),
            _ => text.to_owned(),
        };
        let with = if library == "lisp15" { String::new() } else { format!("--with {library}") };
        let functions: Vec<String> = keywords(library)
            .into_iter()
            .filter(|row| row[3].ends_with("SUBR"))
            .map(|row| row[2].clone())
            .collect();
        for mut random in seeds(4).take(200) {
            let mut packets = Vec::new();
            // These two rightly end the job, or wait.
            for function in
                functions.iter().filter(|name| !["LOGOUT", "DISMISS"].contains(&name.as_str()))
            {
                let mut call = |count| {
                    (0..count)
                        .map(|_| quoted(pick(&mut random, &arguments)).replace('_', " "))
                        .collect::<Vec<_>>()
                        .join(" ")
                };
                let calls = [0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 6]
                    .map(|count| format!("EVAL (({function} {}) NIL)\n", call(count)));
                packets.push(calls.concat());
            }
            let options = "--values --ispace 100000 --timeout 60 --assign 5=NULL: --assign 1=NULL:";
            run_packets(&folder, PRELUDE, &packets, &format!("{options} {with}"));
        }
    }
}

/// Runs each packet in memory as the prelude left it, and sees that none hangs or ends the job.
fn run_packets(folder: &Folder, prelude: &str, packets: &[String], options: &str) {
    let run = |deck: String| {
        folder.write("deck", deck);
        folder.ispace(&format!("run deck {options}"))
    };
    // LISP/360 has no TEST packets, and a call may rightly read the rest of the deck.
    if options.contains("lisp360") {
        for packet in packets {
            let ran = run(format!("{prelude}{packet}"));
            assert!(ran.status < 2 && !ran.output.contains("ERROR T 1"), "{packet}{}", ran.log);
        }
        return;
    }
    let tests: String = packets.iter().map(|packet| format!("TEST\n{packet}STOP\n")).collect();
    let Ran { output, log, .. } =
        run(format!("SETSET\n{prelude}STOP\n{tests}TEST\nCONS (THE END)\n"));
    let end_of_log = &log[log.floor_char_boundary(log.len().saturating_sub(1500))..];
    assert!(output.ends_with("(THE . END)\n"), "{options}: {end_of_log}");
}
