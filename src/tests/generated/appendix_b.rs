//! A plain transcription of the manual's Appendix B: it walks the lists, searches the a-list, and
//! shares no code with the executor. As in ispace, GO and RETURN act on the latest PROG.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

#[derive(Clone)]
enum Sexp {
    Number(i64),
    Symbol(&'static str),
    Cell(Rc<RefCell<(Sexp, Sexp)>>),
}
use Sexp::{Cell, Number, Symbol};

const NIL: Sexp = Symbol("NIL");
/// A longer list is circular.
const LONGEST_LIST: usize = 100_000;

enum Exit {
    Error(&'static str),
    Go(Sexp),
    Return(Sexp),
    /// The program is too long-running to be worth comparing.
    Exhausted,
}

type Outcome = Result<Sexp, Exit>;

fn cons(car: Sexp, cdr: Sexp) -> Sexp {
    Cell(Rc::new(RefCell::new((car, cdr))))
}

fn list(items: Vec<Sexp>) -> Sexp {
    items.into_iter().rfold(NIL, |rest, item| cons(item, rest))
}

fn truth(condition: bool) -> Sexp {
    if condition { Symbol("*T*") } else { NIL }
}

impl Sexp {
    fn car(&self) -> Sexp {
        if let Cell(cell) = self { cell.borrow().0.clone() } else { Symbol("*ATOM*") }
    }

    fn cdr(&self) -> Sexp {
        if let Cell(cell) = self { cell.borrow().1.clone() } else { NIL }
    }

    fn nth(&self, index: usize) -> Sexp {
        (0..index).fold(self.clone(), |rest, _| rest.cdr()).car()
    }

    fn cells(&self) -> impl Iterator<Item = Sexp> {
        let tails = std::iter::successors(Some(self.clone()), |cell| Some(cell.cdr()));
        tails.take_while(|cell| !cell.is_atom()).take(LONGEST_LIST)
    }

    fn items(&self) -> Vec<Sexp> {
        self.cells().map(|cell| cell.car()).collect()
    }

    fn is_atom(&self) -> bool {
        !matches!(self, Cell(_))
    }

    fn is(&self, other: &Sexp) -> bool {
        match (self, other) {
            (Number(x), Number(y)) => x == y,
            (Symbol(x), Symbol(y)) => x == y,
            (Cell(x), Cell(y)) => Rc::ptr_eq(x, y),
            _ => false,
        }
    }

    fn replace(&self, car: Sexp, cdr: Sexp) -> Outcome {
        let Cell(cell) = self else { return Err(Exit::Error("S 3")) };
        *cell.borrow_mut() = (car, cdr);
        Ok(self.clone())
    }

    fn number(&self) -> Result<i64, Exit> {
        if let Number(number) = self { Ok(*number) } else { Err(Exit::Error("I 3")) }
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Number(number) => write!(out, "{number}"),
            Symbol(name) => write!(out, "{name}"),
            Cell(_) => {
                let tail = self.cells().last().unwrap().cdr();
                let items: Vec<String> = self.items().iter().map(Sexp::to_string).collect();
                write!(
                    out,
                    "({}{})",
                    items.join(" "),
                    if tail.is(&NIL) { String::new() } else { format!(" . {tail}") }
                )
            }
        }
    }
}

fn sassoc(name: &Sexp, a: &Sexp, error: &'static str) -> Outcome {
    a.cells().map(|cell| cell.car()).find(|pair| pair.car().is(name)).ok_or(Exit::Error(error))
}

#[rustfmt::skip]
const SUBRS: &[(&str, usize)] = &[
    ("CAR", 1), ("CDR", 1), ("CADR", 1), ("CONS", 2), ("ATOM", 1), ("NULL", 1), ("NOT", 1), ("EQ", 2), ("EQUAL", 2),
    ("NUMBERP", 1), ("ZEROP", 1), ("ADD1", 1), ("SUB1", 1), ("DIFFERENCE", 2), ("REMAINDER", 2), ("LESSP", 2),
    ("GREATERP", 2), ("PROG2", 2), ("RPLACA", 2), ("RPLACD", 2), ("SET", 2), ("RETURN", 1), ("EVAL", 2), ("APPLY", 3),
    ("MAPLIST", 2), ("ERRORSET", 4), ("ERROR", 1), ("PRINT", 1), ("GET", 2), ("DEFINE", 1), ("DEFLIST", 2), ("CSET", 2),
    ("REMPROP", 2), ("CDDR", 1), ("CADDR", 1), ("QUOTIENT", 2), ("MINUS", 1), ("MINUSP", 1), ("SASSOC", 3),
    ("MEMBER", 2), ("LENGTH", 1), ("APPEND", 2), ("NCONC", 2), ("MAP", 2), ("MAPCON", 2), ("ARRAY", 1), ("ROW", 1), ("TABLE", 2),
];
const FSUBRS: &[&str] = &[
    "QUOTE", "FUNCTION", "COND", "PROG", "GO", "SETQ", "AND", "OR", "LIST", "PLUS", "TIMES",
    "CSETQ", "SELECT",
];

struct Interpreter {
    properties: HashMap<(String, String), Sexp>,
    /// The bodies of the PROGs that have been entered.
    progs: Vec<Sexp>,
    printed: String,
    steps: usize,
    depth: usize,
}

/// What `--values` should print for a deck; `None` if it runs too long.
pub fn run(deck: &str) -> Option<String> {
    let mut stack = vec![Vec::new()];
    for word in deck.replace('(', " ( ").replace(')', " ) ").leak().split_whitespace() {
        let item = match word {
            "(" => {
                stack.push(Vec::new());
                continue;
            }
            ")" => list(stack.pop().unwrap()),
            _ => word.parse().map_or(Symbol(word), Number),
        };
        stack.last_mut().unwrap().push(item);
    }
    let mut lisp = Interpreter {
        properties: HashMap::new(),
        progs: Vec::new(),
        printed: String::new(),
        steps: 0,
        depth: 0,
    };
    lisp.put(&Symbol("T"), &Symbol("APVAL"), list(vec![truth(true)]));
    for doublet in stack[0].chunks(2) {
        match lisp
            .apply(doublet[0].clone(), doublet[1].items(), &NIL)
            .and_then(|value| lisp.text(&value))
        {
            Ok(text) => lisp.printed += &format!("{text}\n"),
            Err(Exit::Error(code)) => lisp.printed += &format!("ERROR {code}\n"),
            Err(_) => return None,
        }
    }
    Some(lisp.printed)
}

impl Interpreter {
    fn get(&self, name: &Sexp, indicator: &str) -> Option<Sexp> {
        self.properties.get(&(name.to_string(), indicator.into())).cloned()
    }

    fn put(&mut self, name: &Sexp, indicator: &Sexp, value: Sexp) {
        self.properties.insert((name.to_string(), indicator.to_string()), value);
    }

    /// The text of a value, unless sharing has made it huge.
    fn text(&mut self, value: &Sexp) -> Result<String, Exit> {
        let mut waiting = vec![value.clone()];
        for _ in 0..2000 {
            let Some(part) = waiting.pop() else { return Ok(value.to_string()) };
            waiting.extend([part.car(), part.cdr()].into_iter().filter(|part| !part.is_atom()));
        }
        Err(Exit::Exhausted)
    }

    fn apply(&mut self, function: Sexp, arguments: Vec<Sexp>, a: &Sexp) -> Outcome {
        if function.is_atom() {
            return match (
                self.get(&function, "EXPR"),
                SUBRS.iter().find(|(name, _)| function.is(&Symbol(name))),
            ) {
                _ if function.is(&NIL) => Ok(NIL),
                (Some(expr), _) => self.apply(expr, arguments, a),
                (None, Some(subr)) => self.subr(*subr, arguments, a),
                (None, None) => self.apply(sassoc(&function, a, "A 2")?.cdr(), arguments, a),
            };
        }
        match function.car() {
            Symbol("LABEL") => self.apply(
                function.nth(2),
                arguments,
                &cons(cons(function.nth(1), function.nth(2)), a.clone()),
            ),
            Symbol("FUNARG") => self.apply(function.nth(1), arguments, &function.nth(2)),
            Symbol("LAMBDA") => {
                self.eval(function.nth(2), &pair(function.nth(1).items(), arguments, a)?)
            }
            _ => self.eval(function, a).and_then(|value| self.apply(value, arguments, a)),
        }
    }

    fn eval(&mut self, form: Sexp, a: &Sexp) -> Outcome {
        self.steps += 1;
        self.depth += 1;
        let value = if self.steps > 60_000 || self.depth > 250 {
            Err(Exit::Exhausted)
        } else {
            self.eval_form(form, a)
        };
        self.depth -= 1;
        value
    }

    fn eval_form(&mut self, form: Sexp, a: &Sexp) -> Outcome {
        let head = match &form {
            Symbol("NIL") | Number(_) => return Ok(form),
            Symbol(_) => {
                return self
                    .get(&form, "APVAL")
                    .map_or_else(|| Ok(sassoc(&form, a, "A 8")?.cdr()), |apval| Ok(apval.car()));
            }
            Cell(_) => form.car(),
        };
        if let Some(function) =
            if head.is_atom() { self.get(&head, "EXPR") } else { Some(head.clone()) }
        {
            self.evlis(form.cdr(), a).and_then(|arguments| self.apply(function, arguments, a))
        } else if let Some(fexpr) = self.get(&head, "FEXPR") {
            self.apply(fexpr, vec![form.cdr(), a.clone()], a)
        } else if let Some(subr) = SUBRS.iter().find(|(name, _)| head.is(&Symbol(name))) {
            self.evlis(form.cdr(), a).and_then(|arguments| self.subr(*subr, arguments, a))
        } else if let Some(name) = FSUBRS.iter().find(|name| head.is(&Symbol(name))) {
            self.fsubr(name, form.cdr(), a)
        } else {
            self.eval(cons(sassoc(&head, a, "A 9")?.cdr(), form.cdr()), a)
        }
    }

    fn evlis(&mut self, mut forms: Sexp, a: &Sexp) -> Result<Vec<Sexp>, Exit> {
        let mut values = Vec::new();
        while !forms.is_atom() {
            values.push(self.eval(forms.car(), a)?);
            forms = forms.cdr();
        }
        Ok(values)
    }

    /// `None` if no clause is true.
    fn evcon(&mut self, clauses: Sexp, a: &Sexp) -> Result<Option<Sexp>, Exit> {
        if clauses.is_atom() {
            Ok(None)
        } else if self.eval(clauses.car().car(), a)?.is(&NIL) {
            self.evcon(clauses.cdr(), a)
        } else {
            self.eval(clauses.car().nth(1), a).map(Some)
        }
    }

    fn prog(&mut self, body: &Sexp, a: &Sexp) -> Outcome {
        let mut rest = body.clone();
        while !rest.is_atom() {
            let statement = rest.car();
            let done = match statement.car() {
                _ if statement.is_atom() => Ok(()),
                Symbol("COND") => self.evcon(statement.cdr(), a).map(drop),
                _ => self.eval(statement, a).map(drop),
            };
            rest = match done {
                Ok(()) => rest.cdr(),
                Err(Exit::Go(label)) => body.cells().find(|cell| cell.car().is(&label)).unwrap(),
                Err(Exit::Return(value)) => return Ok(value),
                Err(other) => return Err(other),
            };
        }
        Ok(NIL)
    }

    fn fsubr(&mut self, name: &str, mut forms: Sexp, a: &Sexp) -> Outcome {
        let first = forms.car();
        match name {
            "QUOTE" => Ok(first),
            "FUNCTION" => Ok(list(vec![Symbol("FUNARG"), first, a.clone()])),
            "COND" => self.evcon(forms, a)?.ok_or(Exit::Error("A 3")),
            "PROG" => {
                self.progs.push(forms.cdr());
                let value = self
                    .prog(&forms.cdr(), &pair(first.items(), vec![NIL; first.items().len()], a)?);
                self.progs.pop();
                value
            }
            "GO" if !first.is_atom() => {
                let label = self.eval(first, a)?;
                self.fsubr(name, list(vec![label]), a)
            }
            "CSETQ" => self.eval(forms.nth(1), a).map(|value| self.cset(&first, value)),
            "GO" if self.progs.last().is_some_and(|body| {
                body.items().iter().any(|label| label.is_atom() && label.is(&first))
            }) =>
            {
                Err(Exit::Go(first))
            }
            "GO" => Err(Exit::Error("A 6")),
            "SETQ" => self.eval(forms.nth(1), a).and_then(|value| set(&first, value, a, "A 4")),
            "AND" | "OR" => {
                while !forms.is_atom() {
                    if self.eval(forms.car(), a)?.is(&NIL) == (name == "AND") {
                        return Ok(truth(name == "OR"));
                    }
                    forms = forms.cdr();
                }
                Ok(truth(name == "AND"))
            }
            "SELECT" => {
                let key = self.eval(first, a)?;
                forms = forms.cdr();
                while !forms.cdr().is_atom() {
                    let test = self.eval(forms.car().car(), a)?;
                    if self.text(&test)? == self.text(&key)? {
                        return self.eval(forms.car().nth(1), a);
                    }
                    forms = forms.cdr();
                }
                self.eval(forms.car(), a)
            }
            "LIST" => self.evlis(forms, a).map(list),
            _ => self.evlis(forms, a)?.iter().try_fold(Number((name == "TIMES").into()), |x, y| {
                checked(if name == "TIMES" {
                    x.number()?.checked_mul(y.number()?)
                } else {
                    x.number()?.checked_add(y.number()?)
                })
            }),
        }
    }

    fn map(&mut self, mut rest: Sexp, function: &Sexp, a: &Sexp) -> Result<Vec<Sexp>, Exit> {
        let mut values = Vec::new();
        while !rest.is_atom() {
            values.push(self.apply(function.clone(), vec![rest.clone()], a)?);
            rest = rest.cdr();
        }
        Ok(values)
    }

    fn cset(&mut self, name: &Sexp, value: Sexp) -> Sexp {
        let apval = list(vec![value]);
        self.put(name, &Symbol("APVAL"), apval.clone());
        apval
    }

    /// An element is kept as a property, under its subscripts, which are always in range.
    fn access_array(&mut self, name: &str, arguments: &[Sexp]) -> Sexp {
        let name = Symbol(if name == "ROW" { "ROW" } else { "TABLE" });
        if let [Symbol("SET"), value, subscripts @ ..] = arguments {
            self.put(&name, &list(subscripts.to_vec()), value.clone());
            return value.clone();
        }
        self.get(&name, &list(arguments.to_vec()).to_string()).unwrap_or(NIL)
    }

    fn subr(&mut self, (name, count): (&str, usize), arguments: Vec<Sexp>, a: &Sexp) -> Outcome {
        if ["ROW", "TABLE"].contains(&name) {
            return Ok(self.access_array(name, &arguments));
        }
        pair(vec![NIL; count], arguments.clone(), a)?;
        let [x, y, z] = [0, 1, 2].map(|index| arguments.get(index).cloned().unwrap_or(NIL));
        Ok(match name {
            // The CDR of a symbol is its property list, which is not modelled here.
            "CDR" | "CADR" if matches!(x, Symbol(_)) => return Err(Exit::Exhausted),
            "CDDR" | "CADDR" if x.is_atom() || x.cdr().is_atom() => return Err(Exit::Exhausted),
            "CDDR" => x.cdr().cdr(),
            "CADDR" => x.nth(2),
            "CAR" => x.car(),
            "CDR" => x.cdr(),
            "CADR" => x.nth(1),
            "CONS" => cons(x, y),
            "ATOM" => truth(x.is_atom()),
            "NULL" | "NOT" => truth(x.is(&NIL)),
            "EQ" => truth(x.is(&y)),
            "EQUAL" => truth(self.text(&x)? == self.text(&y)?),
            "NUMBERP" => truth(x.number().is_ok()),
            "ZEROP" => truth(x.number()? == 0),
            "ADD1" => checked(x.number()?.checked_add(1))?,
            "SUB1" => checked(x.number()?.checked_sub(1))?,
            "DIFFERENCE" => checked(x.number()?.checked_sub(y.number()?))?,
            "REMAINDER" => checked(x.number()?.checked_rem(y.number()?))?,
            "QUOTIENT" => checked(x.number()?.checked_div(y.number()?))?,
            "MINUS" => checked(x.number()?.checked_neg())?,
            "MINUSP" => truth(x.number()? < 0),
            "MEMBER" => {
                let texts: Result<Vec<_>, _> = y.items().iter().map(|it| self.text(it)).collect();
                truth(texts?.contains(&self.text(&x)?))
            }
            "LENGTH" => Number(x.items().len() as i64),
            "APPEND" => x.items().into_iter().rfold(y, |rest, item| cons(item, rest)),
            "NCONC" => nconc(x, y)?,
            "MAPCON" => {
                self.map(x, &y, a)?.into_iter().try_rfold(NIL, |rest, it| nconc(it, rest))?
            }
            "SASSOC" => sassoc(&x, &y, "").or_else(|_| self.apply(z, Vec::new(), a))?,
            "ARRAY" => list(x.items().iter().map(Sexp::car).collect()),
            "LESSP" => truth(x.number()? < y.number()?),
            "GREATERP" => truth(x.number()? > y.number()?),
            "PROG2" => y,
            "RPLACA" => x.replace(y, x.cdr())?,
            "RPLACD" => x.replace(x.car(), y)?,
            "SET" => set(&x, y, a, "A 5")?,
            "RETURN" => {
                return Err(if self.progs.is_empty() {
                    Exit::Error("A 6")
                } else {
                    Exit::Return(x)
                });
            }
            "EVAL" => self.eval(x, &y)?,
            "APPLY" => self.apply(x, y.items(), &z)?,
            "MAPLIST" => list(self.map(x, &y, a)?),
            "MAP" => self.map(x, &y, a).map(|_| NIL)?,
            "ERRORSET" => match self.eval(x, &arguments[3]) {
                Err(Exit::Error(_)) => NIL,
                outcome => list(vec![outcome?]),
            },
            "ERROR" => return Err(Exit::Error("A 1")),
            "PRINT" => {
                self.text(&x).map(|text| self.printed += &format!("{text}\n")).map(|()| x)?
            }
            "GET" => self.get(&x, &y.to_string()).unwrap_or(NIL),
            "CSET" => self.cset(&x, y),
            "REMPROP" => {
                self.properties.remove(&(x.to_string(), y.to_string())).map_or(NIL, |_| NIL)
            }
            _ => {
                let indicator = if name == "DEFINE" { Symbol("EXPR") } else { y };
                x.items().iter().for_each(|entry| self.put(&entry.car(), &indicator, entry.nth(1)));
                list(x.items().iter().map(Sexp::car).collect())
            }
        })
    }
}

/// `nconc[pair[variables; values]; a]`.
fn pair(variables: Vec<Sexp>, values: Vec<Sexp>, a: &Sexp) -> Outcome {
    if variables.len() != values.len() {
        return Err(Exit::Error(if variables.len() < values.len() { "F 2" } else { "F 3" }));
    }
    Ok(variables
        .into_iter()
        .zip(values)
        .rfold(a.clone(), |rest, (variable, value)| cons(cons(variable, value), rest)))
}

fn nconc(x: Sexp, y: Sexp) -> Outcome {
    let last = x.cells().last().ok_or(Exit::Exhausted)?;
    last.replace(last.car(), y).map(|_| x)
}

fn set(name: &Sexp, value: Sexp, a: &Sexp, error: &'static str) -> Outcome {
    sassoc(name, a, error)?.replace(name.clone(), value.clone()).map(|_| value)
}

fn checked(number: Option<i64>) -> Outcome {
    number.map(Number).ok_or(Exit::Error("G 1"))
}
