//! Formatted data, against what gfortran did with the same cases (`fixtures/lisp2/format.f90`).

use super::check;
use crate::support::{assert_same, read, run};

fn string(text: &str) -> String {
    format!("#{}#", text.replace('\'', "''"))
}

/// The deck that does what `format.f90` does with a case.
fn deck(case: &str) -> String {
    let [kind, format, types, data @ ..] = &Vec::from_iter(case.split('|'))[..] else {
        panic!("not a case: {case}");
    };
    if *kind == "W" {
        return format!("(PROG () (PRINTFORMAT {} '({})))", string(format), data[0]);
    }
    let shown = types.chars().map(|letter| match letter {
        'I' => "I20",
        'R' => "E25.17",
        'L' => "L1",
        _ => "1H|,A,1H|",
    });
    format!(
        "(PROG () (PRINTFORMAT {} (READFORMAT {} {})))\nSTOP\n{}\n",
        string(&Vec::from_iter(shown).join("/")),
        string(format),
        types.len(),
        data.join("\n")
    )
}

#[test]
fn every_case_comes_out_as_it_does_in_fortran() {
    let cases = read("fixtures/lisp2/format.cases");
    let expected = read("fixtures/lisp2/format.expected");
    let results: Vec<_> = expected.split_terminator("\n-\n").collect();
    assert_eq!(cases.lines().count(), results.len());
    for (case, result) in cases.lines().zip(results) {
        // A printed line keeps no trailing blanks.
        let lines: String =
            result.split('\n').map(|line| format!("{}\n", line.trim_end())).collect();
        let outcome = run(&deck(case), "--with lisp2");
        assert_same(&(lines + "NIL\n"), &outcome.output, &format!("{case}\n{}", outcome.log));
    }
}

#[test]
fn a_record_is_a_line_of_the_selected_file() {
    check(
        "(LIST (READ) (READFORMAT #I2,A#) (READFORMAT #(I2)# 2) (READFORMAT #(I2)#)) => (HEAD (12 the rest) (3 4) EOF)
         (PROG () (PRIN 'X=) (PRINTFORMAT #F4.1# '(2))) => X= 2.0 | NIL
         STOP
         HEAD
         12the rest
         3
         4",
    );
}

#[test]
fn what_fortran_lacks_has_its_field() {
    check(
        "(PROG () (PRINTFORMAT #O17,O3# '(7777777777777777Q 17Q))) =>  7777777777777777 17 | NIL
         (PROG () (PRINTFORMAT #L1,L2,2G2.1# (LIST '(A) NIL (ATOM 1) NIL))) => T F T F | NIL
         (READFORMAT #2L2#) => (*T* NIL)
         STOP
         T F",
    );
}

#[test]
fn faults_in_the_format_or_the_data_are_errors() {
    let formats = [
        "(I)",
        "(F5)",
        "(E9.0)",
        "(I2",
        "I2)",
        "(9HAB)",
        "(Z4)",
        "(0I2)",
        "(P,F5.1)",
        "(-I2)",
        "(1000P,F5.1)",
        "(5PE12.3)",
        "(-3PD12.3)",
        "(L)",
        "(1X)",
        "(999(999(I1)))",
    ];
    let script =
        formats.map(|format| format!("(PRINTFORMAT #{format}# '(1)) => ERROR S 3\n")).concat();
    check(&format!(
        "{script}(PRINTFORMAT #(I2,I2)# '(1 2.5)) => ERROR I 4
         (PRINTFORMAT #(F5.1)# '(A)) => ERROR I 3
         (READFORMAT #(I3)#) => ERROR R 3
         (READFORMAT #(F5.1)#) => ERROR R 3
         (READFORMAT #(O2)#) => ERROR R 3
         (READFORMAT #(L3)#) => ERROR R 3
         (READFORMAT #(I1/I1)#) => ERROR R 4
         STOP
         1.5
         1.2.3
         18
         YES
         1"
    ));
}
