//! Names from later LISPs, and what LISP 1.5 has in their place.

use super::written::Call;
use crate::error::Place;
use crate::executor::Machine;
use crate::parser::Node;

/// Those that are followed by the name of a function that they define.
pub const DEFINERS: [&str; 7] = ["DEFUN", "DE", "DEFN", "DEF", "DF", "DM", "DEFMACRO"];
/// Those whose first argument is a list of variables, each with its value.
pub const BINDERS: [&str; 3] = ["LET", "LET*", "LETREC"];
/// The other special forms, whose arguments need not be forms.
pub const SPECIAL_FORMS: [&str; 12] = [
    "COMMENT",
    "DEFPROP",
    "DEFVAR",
    "DEFPARAMETER",
    "DO",
    "DOLIST",
    "DOTIMES",
    "LOOP",
    "CASE",
    "SELECTQ",
    "FLET",
    "LABELS",
];

/// The macros of `later.lsp` whose arguments are all forms.
#[rustfmt::skip]
pub const OPERATORS: [&str; 14] = [
    "IF", "WHEN", "UNLESS", "PROGN", "FUNCALL", "+", "-", "*", "/", "=", "<", ">", "<=", ">=",
];
/// The rest of what `later.lsp` defines.
const IN_DECK: &str = "MACRO DEFUN DE DF DEFN DEFPROP COMMENT LET LET* 1+ 1- ABS MOD EVENP ODDP LISTP CONSP SYMBOLP FIRST \
    SECOND THIRD REST LAST NTH ASSOC MAPCAR MAPC PUT PUTPROP";

/// Names, their arguments, and what to write instead. Each word in lower case stands for an argument,
/// and one with `...` for any number. `fn` is an argument that is evidently a function, and `variable`
/// one that is an atom; `variables` and `values` are the two halves of `bindings`.
///
/// The first row that fits a call is filled in from it. If none fits, the first is shown as it is.
#[rustfmt::skip]
const FUNCTIONS: &[(&str, &str, &str)] = &[
    ("DEFUN DE DEFN DEF", "name parameters body", "(DEFINE ((name (LAMBDA parameters body))))"),
    ("DEFUN DE DEFN DEF", "name fn", "(DEFINE ((name fn)))"),
    ("DEFUN DE DEFN DEF", "name parameters forms... last", "(DEFINE ((name (LAMBDA parameters (PROG () forms... (RETURN last))))))"),
    ("DF DM DEFMACRO", "name rest...", "(DEFLIST ((name (LAMBDA (FORMS BOUND) ...))) FEXPR)"),
    ("DEFVAR DEFPARAMETER", "name value", "(CSETQ name value)"),
    ("SETF SET!", "variable value", "(SETQ variable value)"),
    ("IF", "test then else", "(COND (test then) (T else))"),
    ("IF WHEN", "test then", "(COND (test then) (T NIL))"),
    ("WHEN", "test forms... last", "(COND (test (PROG () forms... (RETURN last))) (T NIL))"),
    ("UNLESS", "test else", "(COND (test NIL) (T else))"),
    ("CASE SELECTQ", "", "(SELECT key ((QUOTE A) value) ... default)"),
    ("PROGN", "first last", "(PROG2 first last)"),
    ("PROGN", "forms... last", "(PROG () forms... (RETURN last))"),
    ("LET", "bindings body", "((LAMBDA (variables) body) values)"),
    ("LET", "bindings forms... last", "((LAMBDA (variables) (PROG () forms... (RETURN last))) values)"),
    ("LET* LETREC", "", "(PROG (X) (SETQ X value) ... (RETURN body))"),
    ("FLET LABELS", "", "((LABEL name (LAMBDA parameters body)) arguments...)"),
    ("DO DOLIST DOTIMES LOOP WHILE FOR", "", "(PROG (X) AGAIN (COND (test (RETURN X))) ... (GO AGAIN))"),
    ("+", "numbers...", "(PLUS numbers...)"),
    ("*", "numbers...", "(TIMES numbers...)"),
    ("-", "x y", "(DIFFERENCE x y)"),
    ("-", "x", "(MINUS x)"),
    ("-", "x numbers...", "(DIFFERENCE x (PLUS numbers...))"),
    ("/", "x y", "(QUOTIENT x y)"),
    ("MOD REM", "x y", "(REMAINDER x y)"),
    ("1+", "x", "(ADD1 x)"),
    ("1-", "x", "(SUB1 x)"),
    ("<", "x y", "(LESSP x y)"),
    (">", "x y", "(GREATERP x y)"),
    ("<=", "x y", "(NOT (GREATERP x y))"),
    (">=", "x y", "(NOT (LESSP x y))"),
    ("= EQL EQUAL?", "x y", "(EQUAL x y)"),
    ("/=", "x y", "(NOT (EQUAL x y))"),
    ("ABS", "x", "(MAX x (MINUS x))"),
    ("EVENP", "x", "(ZEROP (REMAINDER x 2))"),
    ("ODDP", "x", "(NOT (ZEROP (REMAINDER x 2)))"),
    ("EQ?", "x y", "(EQ x y)"),
    ("NULL?", "x", "(NULL x)"),
    ("ATOM?", "x", "(ATOM x)"),
    ("LISTP", "x", "(OR (NULL x) (NOT (ATOM x)))"),
    ("CONSP PAIR?", "x", "(NOT (ATOM x))"),
    ("SYMBOLP", "x", "(AND (ATOM x) (NOT (NUMBERP x)))"),
    ("FIRST", "list", "(CAR list)"),
    ("SECOND", "list", "(CADR list)"),
    ("THIRD", "list", "(CADDR list)"),
    ("REST", "list", "(CDR list)"),
    ("LAST", "list", "(LIST (CAR (REVERSE list)))"),
    ("NTH", "", "CAR, CADR, CADDR and so on"),
    ("MEMQ", "x list", "(MEMBER x list)"),
    ("ASSOC ASSQ", "key list", "(SASSOC key list (FUNCTION (LAMBDA () NIL)))"),
    ("MAPCAR", "fn list", "(MAPLIST list (FUNCTION (LAMBDA (TAIL) (fn (CAR TAIL)))))"),
    ("MAPCAR", "list fn", "(MAPLIST list (FUNCTION (LAMBDA (TAIL) (fn (CAR TAIL)))))"),
    ("MAPC", "fn list", "(MAP list (FUNCTION (LAMBDA (TAIL) (fn (CAR TAIL)))))"),
    ("MAPC", "list fn", "(MAP list (FUNCTION (LAMBDA (TAIL) (fn (CAR TAIL)))))"),
    ("FUNCALL", "fn arguments...", "(fn arguments...)"),
    ("FUNCALL", "function arguments...", "(APPLY function (LIST arguments...) NIL)"),
    ("PUTPROP", "name value indicator", "(DEFLIST (LIST (LIST name value)) indicator)"),
    ("PUT", "name indicator value", "(DEFLIST (LIST (LIST name value)) indicator)"),
    ("MACRO", "", "a FEXPR, by DEFLIST"),
    ("DEFPROP", "name value indicator", "(DEFLIST ((name value)) indicator)"),
    ("PRINC DISPLAY", "x", "(PRIN1 x)"),
    ("COMMENT", "", "the words after `;`"),
    ("FORMAT", "", "(PRINT (LIST (QUOTE WORDS) value ...))"),
];

pub fn is_function(name: &str) -> bool {
    FUNCTIONS.iter().any(|(names, ..)| names.split(' ').any(|other| other == name))
}

pub fn for_function(machine: &Machine, name: &str, place: Option<&Place>) -> Option<String> {
    let is_among = |names: &str| names.split(' ').any(|other| other == name);
    let rows = || FUNCTIONS.iter().filter(|(names, ..)| is_among(names));
    let (.., general) = rows().next()?;
    let call = place.and_then(|place| Call::at(machine, name, place));
    let rewritten = call.and_then(|mut call| {
        if DEFINERS.contains(&name) {
            drop_documentation(&mut call);
        }
        let (template, parts) =
            rows().find_map(|(_, pattern, template)| Some((template, matched(&call, pattern)?)))?;
        let form = filled(template, &parts);
        if call.is_doublet { as_doublet(template, &form) } else { Some(form) }
    });
    let form = rewritten.as_deref().unwrap_or(general);
    // Copied as it stands into M-expressions, the form would be a constant.
    let deck = machine.programs.last().and_then(|program| program.source.deck.as_ref());
    let is_mexpr = deck
        .zip(place)
        .is_some_and(|(deck, place)| deck.origin.is_some() && deck.name == place.file);
    let notation = if is_mexpr && form.starts_with('(') { "the M-expression for " } else { "" };
    let switch = if is_among(IN_DECK) || OPERATORS.contains(&name) {
        format!("or, to have {name} defined, run with --later")
    } else if ["DM", "DEFMACRO"].contains(&name) {
        "or, to have MACRO, run with --later".into()
    } else {
        format!("{name} is not among the names that come with --later")
    };
    let origin = match name {
        "IF" | "FOR" => "is in the manual's Appendix I, which is not built in",
        _ => "is from later LISP",
    };
    Some(format!("{name} {origin}; in LISP 1.5 write {notation}{form}\n{switch}"))
}

/// For what later readers would not take for a variable at all.
pub fn for_variable(machine: &Machine, name: &str, place: Option<&Place>) -> Option<String> {
    if name.starts_with('"') {
        return Some(for_string(machine, place));
    }
    let (what, instead) = match name {
        "ELSE" | "OTHERWISE" | "#T" => (name, "T".into()),
        "#F" => (name, "NIL".into()),
        "#'" => (name, "(FUNCTION (LAMBDA ...))".into()),
        _ if name.starts_with('`') => ("the backquote", "(LIST (QUOTE A) value ...)".into()),
        _ => ("#'", format!("(FUNCTION {})", name.strip_prefix("#'")?)),
    };
    Some(format!("{what} is from later LISP; in LISP 1.5 write {instead}"))
}

pub fn for_string(machine: &Machine, place: Option<&Place>) -> String {
    let rest = place.and_then(|place| place.excerpt[place.marked.start..].strip_prefix('"'));
    let text = rest.and_then(|rest| rest.split_once('"')).map_or("text", |(text, _)| text);
    if let Some(delimiter) = machine.io.syntax.string_delimiter() {
        return format!("under this library a string is written {delimiter}{text}{delimiter}");
    }
    let delimiter = "/$*=+".chars().find(|&mark| !text.contains(mark)).unwrap_or('"');
    format!(
        "strings are from later LISP; in LISP 1.5 write a name, as in (QUOTE $${delimiter}{text}{delimiter})"
    )
}

/// Leaves out a string that follows a definition's parameters. Each of its words was read as an atom.
fn drop_documentation(call: &mut Call) {
    let body = call.arguments.get(2..).unwrap_or_default();
    if body.first().is_some_and(|&word| call.text(word).starts_with('"'))
        && let Some(last) = body.iter().position(|&word| call.text(word).ends_with('"'))
        && last + 1 < body.len()
    {
        call.arguments.drain(2..=2 + last);
    }
}

/// The text for each word of a pattern, if the call fits it.
fn matched(call: &Call, pattern: &'static str) -> Option<Vec<(&'static str, String)>> {
    let words: Vec<&str> = pattern.split_whitespace().collect();
    let mut rest = call.arguments.as_slice();
    let mut parts = Vec::new();
    for (index, &word) in words.iter().enumerate() {
        let is_many = word.ends_with("...");
        let count = if is_many { rest.len().checked_sub(words.len() - index - 1)? } else { 1 };
        let (taken, others) = rest.split_at_checked(count)?;
        rest = others;
        match word {
            "variable" if !call.sons(taken[0]).is_empty() => return None,
            // Clojure's are in brackets, which are letters here.
            "parameters" if call.text(taken[0]).starts_with('[') => return None,
            "fn" => parts.push((word, call.function(taken[0])?)),
            "bindings" => {
                let pairs = call.sons(taken[0]);
                for (index, half) in ["variables", "values"].into_iter().enumerate() {
                    let nodes: Option<Vec<Node>> =
                        pairs.iter().map(|&pair| call.sons(pair).get(index).copied()).collect();
                    parts.push((half, joined(call, &nodes?)));
                }
            }
            _ => parts.push((word, joined(call, taken))),
        }
    }
    rest.is_empty().then_some(parts)
}

fn joined(call: &Call, nodes: &[Node]) -> String {
    const MOST_SHOWN: usize = 8;
    let texts = nodes.iter().take(MOST_SHOWN).map(|&node| call.text(node));
    texts.chain((nodes.len() > MOST_SHOWN).then(|| "...".into())).collect::<Vec<_>>().join(" ")
}

fn filled(template: &str, parts: &[(&str, String)]) -> String {
    let mut form = String::new();
    for piece in template.split_inclusive(['(', ')', ' ']) {
        let word = piece.trim_end_matches(['(', ')', ' ']);
        match parts.iter().find(|(name, _)| *name == word) {
            // With no arguments for a word, the blank before it goes too.
            Some((_, text)) if text.is_empty() => form.truncate(form.trim_end().len()),
            Some((_, text)) => form += text,
            None => form += word,
        }
        form += &piece[word.len()..];
    }
    form
}

/// `PLUS (1 2)` for `(PLUS 1 2)`. A doublet's arguments are not forms, so only a definition or a
/// single call will do.
fn as_doublet(template: &str, form: &str) -> Option<String> {
    let is_plain = template.starts_with("(DEF") && !template.contains("(LIST")
        || template.rfind('(') == Some(0);
    let call = form.strip_prefix('(').filter(|_| is_plain)?.strip_suffix(')')?;
    let (function, arguments) = call.split_once(' ').unwrap_or((call, ""));
    Some(format!("{function} ({arguments})"))
}
