//! Images that are damaged and yet have the right checksum.

use crate::support::{Folder, assert_has, project, read, seeds};
use fastrand::Rng;

const SAVE: &str = "fixtures/formats/sysout-1.lsp";
const RESUMED: &str = "(((IN)) 3 IN)\n";
const OPTIONS: &str = "--with interlisp --values --ispace 200000 --max-steps 20000";

/// Where the integers of an image are, and the references in its blocks, by `docs/images.md`.
#[derive(Default)]
struct Layout {
    objects: u32,
    integers: Vec<usize>,
    references: Vec<usize>,
    /// The references in read tables, terminal tables and finite state machines.
    in_tables: Vec<usize>,
    /// The references to the system's own values.
    roots: Vec<usize>,
}

fn layout(image: &[u8]) -> Layout {
    let count = |at: usize| u32::from_le_bytes(image[at..at + 4].try_into().unwrap());
    let after_text = |at: usize| at + 4 + count(at) as usize;
    let mut at = after_text(after_text("ISPACE IMAGE\n".len() + 4));
    let mut layout = Layout { objects: count(at), ..Layout::default() };
    at += 4;
    for _ in 0..layout.objects {
        let tag = image[at];
        at += 1;
        at = match tag {
            b'I' => {
                layout.integers.push(at);
                at + 8
            }
            b'V' | b'A' | b'P' => {
                // The first few are enough of an array, and of the library's long vectors.
                let elements = (0..count(at) as usize).map(|index| at + 4 + 4 * index);
                layout.references.extend(elements.take(if tag == b'A' { 1 } else { 200 }));
                at + 4 + 4 * count(at) as usize
            }
            b'R' | b'T' => {
                layout.in_tables.extend((0..count(at) as usize).map(|index| at + 4 + 4 * index));
                at + 4 + 4 * count(at) as usize
            }
            b'C' | b'F' | b'Q' => at + 8,
            b'S' => after_text(at + 2) + 4,
            b'"' => after_text(at) + 4,
            b'W' | b'B' => after_text(at),
            _ => at,
        };
    }
    let roots = count(at);
    at += 4;
    for _ in 0..roots {
        layout.roots.push(after_text(at));
        at = after_text(at) + 4;
    }
    layout
}

/// The image with one of its integers changed, or one of these references.
fn mutated(random: &mut Rng, image: &[u8], layout: &Layout, references: &[usize]) -> Vec<u8> {
    let mut image = image.to_vec();
    if random.bool() {
        let at = *random.choice(&layout.integers).unwrap();
        let old = i64::from_le_bytes(image[at..at + 8].try_into().unwrap());
        let new = random
            .choice([old + 1, old - 1, old + 4, 0, -1, 1000, (1 << 30) - 1, 1 << 40])
            .unwrap();
        image[at..at + 8].copy_from_slice(&new.to_le_bytes());
    } else {
        let at = *random.choice(references).unwrap();
        image[at..at + 4].copy_from_slice(&random.u32(0..layout.objects).to_le_bytes());
    }
    with_checksum(image)
}

fn with_integer(mut image: Vec<u8>, old: i64, new: i64) -> Vec<u8> {
    let mut integers = layout(&image).integers.into_iter();
    let at = integers.find(|&at| image[at..at + 8] == old.to_le_bytes()).unwrap();
    image[at..at + 8].copy_from_slice(&new.to_le_bytes());
    with_checksum(image)
}

fn with_checksum(mut image: Vec<u8>) -> Vec<u8> {
    let (body, checksum) = image.split_last_chunk_mut().unwrap();
    *checksum = crc32fast::hash(body).to_le_bytes();
    image
}

#[test]
fn sysin_refuses_a_damaged_computation_and_never_panics_or_hangs() {
    let folder =
        Folder::with(&[("save", &read(SAVE)), ("resume", "(SYSIN 'S) (CONS 'STILL 'HERE)")]);
    assert!(folder.ispace(&format!("run save {OPTIONS}")).output.ends_with(RESUMED));
    let image = folder.bytes("S");
    assert!(folder.ispace(&format!("run resume {OPTIONS}")).output.starts_with(RESUMED));

    let layout = layout(&image);
    let mut refused = 0;
    for mut random in seeds(100) {
        folder.write("S", mutated(&mut random, &image, &layout, &layout.references));
        // This fails if the command crashes.
        let ran = folder.ispace(&format!("run resume {OPTIONS}"));
        if ran.log.contains("malformed") {
            assert_eq!(ran.output, "ERROR U 1\n(STILL . HERE)\n");
            refused += 1;
        }
    }
    assert!(refused > 30, "only {refused} were refused");
}

#[test]
fn sysin_resumes_what_the_first_release_saved() {
    let folder = Folder::with(&[("resume", "(SYSIN 'S)")]);
    folder.write("S", std::fs::read(project("fixtures/formats/sysout-1.image")).unwrap());
    let ran = folder.ispace(&format!("run resume {OPTIONS}"));
    assert_eq!((ran.output.as_str(), ran.log.as_str()), (RESUMED, ""));
}

/// Runs `work` from the image that `save` leaves: first as it is, and then with one thing changed.
fn survives_damage(library: &str, save: &str, work: &str) {
    let folder = Folder::with(&[("save", save), ("work", work), ("DATA", "(A B) (C\nD) E\nF G\n")]);
    let options = format!("{library} --values --ispace 200000 --max-steps 20000 --timeout 60");
    let saved = folder.ispace(&format!("run save --save-image S {options}"));
    assert_eq!(saved.status, 0, "{saved:?}");
    let image = folder.bytes("S");
    let run = || {
        // A saved stream is to find its file as it left it, whatever an earlier run has done.
        folder.write("OUT", "1\n2\n");
        folder.ispace(&format!("run work --image S {options}"))
    };
    let whole = run();
    assert_eq!(whole.status, 0, "{whole:?}");

    let layout = layout(&image);
    let mut groups = vec![&layout.references, &layout.in_tables, &layout.roots];
    groups.retain(|group| !group.is_empty());
    let mut noticed = 0;
    for (seed, mut random) in seeds(24).enumerate() {
        folder.write("S", mutated(&mut random, &image, &layout, groups[seed % groups.len()]));
        // This fails if the command crashes.
        let ran = run();
        assert!(!ran.log.contains("--timeout"), "seed {seed}: {ran:?}");
        assert!(ran.status == 0 || ran.log.contains("error"), "seed {seed}: {ran:?}");
        noticed += usize::from(ran.output != whole.output);
    }
    assert!(noticed > 0, "no damage was to anything that the deck uses");
}

#[test]
fn lisp2_survives_a_damaged_image() {
    let save = "(OPEN 'C CORE.) (SETQ PRMODE TRUE) (PRINT (READ))
        (CSETQ M (MAKEFSM '(((S W) (B # #))) '((S B * S RESTART) (S OTHER * W STACK)
          (W OTHER 1 W STACK) (W OTHER * W STACK) (W * * S TOKEN) (W END * S TOKEN))))
        (STARTFSM M #ONE TWO THREE# NIL) (TOKEN)
        (DECLARE 'D 'DISC NIL)
STOP
        (A B)";
    let work = "(PRINT (READ)) (READCH) (ENDIN) (TOKEN) (TOKEN) (SYMPRINT '(#A B# 1.5)) (ENDOUT)
        (SETQ LMG 2) (SETQ XXSAVE NIL) (SETQ CHLIM 0) FILES. (LIST CURCOL ILMG XXSAVE CHPOSN)
        (OPEN 'F DISC.) (OUTPUT 'F) (PRINT '(X Y)) (PRINCH 'Z) (SHUT 'F)
        (OPEN 'F '(OLD . DISC.)) (INPUT 'F) (READ) (SHUT 'F)
        (PRINTFORMAT #(I5)# '(1)) (REQUEST 'D) (RELEASE 'D)
STOP
        (DATA 'A #B C# . 2) MORE";
    survives_damage("--with lisp2 --top forms", save, work);
}

#[test]
fn streams_survive_a_damaged_image() {
    let save = "(CSETQ IN (DEFIOSTREAM (QUOTE ((FILE DATA))))) (READ IN)
        (CSETQ OUT (DEFIOSTREAM (QUOTE ((FILE OUT) (MODE . O) (RECFM . F))) 20)) (PRINT 1 OUT)
        (PRIN1 2 OUT)
        (CSETQ STACK (DEFIOSTREAM (QUOTE ((DEVICE . CONSOLE) (MODE . O) (QUAL . FIFO)))))
        (PRINT 3 STACK) (READ) (PRINT 4)";
    let work = "(READ IN) (CAR (NEXT IN)) (CAR (TEREAD IN)) (READ IN)
        (PRINT (QUOTE (X <1 2> 'S')) OUT) (CAR (WRITE (QUOTE A) OUT))
        (PRINT 5 STACK) (PRINT (READ)) (PRINT (READ)) (PRIN1 6) (NULL (TERPRI))
STOP
        (DATA 2)";
    survives_damage("--with streams --top forms", save, work);
}

#[test]
fn lisp360_survives_a_damaged_image() {
    let save = "DEFINE (((TWICE (LAMBDA (X) (LIST X X))))) SPECIAL ((V)) COMPILE ((TWICE))
        OTLL (40) GENSYM1 (G) RNUMB ($$$1$) EXITERR (NIL)";
    let work = "READ () (A B) READCH (NIL) PRIN1 (A) XTAB (5)
        PRINT ((A LIST THAT IS LONGER THAN THE LINE OF FORTY COLUMNS))
        RNUMB ($$$2$) MKATOM () GENSYM1 (G)
        OPEN (F NIL OUTPUT) WRS (F) PRINT (B) WRS (NIL) CLOSE (F) TWICE (A)";
    survives_damage("--with lisp360", save, work);
}

#[test]
fn interlisp_survives_damaged_tables() {
    let save = r#"(SETSYNTAX '! '(MACRO FIRST (LAMBDA (F R) (LIST 'BANG (READ F R)))))
        (SETSYNTAX 233 'BREAKCHAR) (SETSYNTAX 955 '(SPLICE (LAMBDA (F R) '(L M))))
        (SETSYNTAX '# 'CHARDELETE (GETTERMTABLE)) (ECHOCONTROL 1 'UPARROW)
        (DELETECONTROL '1STCHDEL "<") (RAISE T) (RADIX 8) (LINELENGTH 30) (PRINTLEVEL 5 5)
        (RATOM)
STOP
        ONE TWO"#;
    let work = r#"(READ) (PRINT (READ)) (RATOM) (RATEST T) (READC)
        (PRIN2 '(A%( "S" é 1)) (PRIN1 (PACKC (QUOTE (1)))) (GETBRK) (GETSEPR) (GETSYNTAX '!)
        (GETSYNTAX 955) (GETSYNTAX 'CHARDELETE (GETTERMTABLE))
        (SETSYNTAX 955 'OTHER) (SETBRK '(233) 1) (ECHOCONTROL 1) (DELETECONTROL '1STCHDEL)
        (RAISE) (CONTROL T) (READ 'T (COPYREADTABLE))
STOP
        (A !B λ é [c "d" XY#Z]) NEXT ONE (LAST)"#;
    survives_damage("--with interlisp --top forms", save, work);
}

/// XXSAVE is cell 19 of a file's vector, and cell 21 holds the number by which the file is known.
#[test]
fn a_variable_that_overwrites_the_number_of_tty_is_an_error() {
    let folder = Folder::with(&[("save", "(LIST)"), ("work", "(SETQ XXSAVE 7)")]);
    let options = "--with lisp2 --top forms --values";
    folder.ispace(&format!("run save --save-image S {options}"));
    folder.write("S", with_integer(folder.bytes("S"), 19, 21));
    let ran = folder.ispace(&format!("run work --image S {options}"));
    assert_has(&ran.log, "error[U 1]: the control variables of TTY are damaged");
}

#[test]
fn a_fixed_line_is_never_padded_beyond_its_buffer() {
    let save = "(CSETQ OUT (DEFIOSTREAM (QUOTE ((FILE OUT) (MODE . O) (RECFM . F))) 5))";
    let folder = Folder::with(&[("save", save), ("work", "(PRINT 12 OUT)")]);
    let options = "--with streams --top forms --values";
    folder.ispace(&format!("run save --save-image S {options}"));
    folder.write("S", with_integer(folder.bytes("S"), 5, 1_000_000));
    folder.ispace(&format!("run work --image S {options}"));
    assert_eq!(folder.text("OUT"), "12   \n");
}
