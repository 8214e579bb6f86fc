//! Random programs, rich in what a fast evaluator is likeliest to get wrong: free variables,
//! closures, FEXPRs, explicit and edited a-lists, and definitions that change while they run.

use super::pick;
use fastrand::Rng;

const PRELUDE: &str = "
ARRAY (((ROW (3) LIST) (TABLE (3 3) LIST)))
CSET (C 0)
DEFINE ((
(CALL (LAMBDA (FN X) (CONS (FN X) (FN Y))))
(KEEP (LAMBDA (Y) (FUNCTION (LAMBDA (Z) (PROG (OLD) (SETQ OLD Y) (SETQ Y Z) (RETURN OLD))))))
(LEAVE (LAMBDA (Z) (RETURN Z)))
(DOWN (LAMBDA (N FN) (COND ((ZEROP N) (FN N)) (T (DOWN (SUB1 N) FN)))))
(FIND (LAMBDA (E N) (COND ((ATOM E) NIL) ((EQ (CAR E) N) E) ((FIND (CAR E) N) (FIND (CAR E) N)) (T (FIND (CDR E) N)))))
(POKE (LAMBDA (E W) (COND (E (NULL (RPLACA E W))) (T NIL))))
(GRAFT (LAMBDA (E W) (COND (E (NULL (RPLACD E (CONS W (CDR E))))) (T NIL))))
))
DEFLIST ((
(AGAIN (LAMBDA (ARGS AL) (EVAL (CAR ARGS) AL)))
(UNDER (LAMBDA (ARGS AL) (EVAL (CAR ARGS) (CONS (CONS (QUOTE Z) (QUOTE U)) AL))))
(RENAME (LAMBDA (ARGS AL) (NULL (RPLACA (CAR AL) (CAR ARGS)))))
(INSERT (LAMBDA (ARGS AL) (NULL (RPLACD AL (CONS (CONS (CAR ARGS) 5) (CDR AL))))))
(ALIST (LAMBDA (ARGS AL) (CAR (CAR AL))))
) FEXPR)
";
const FUNCTIONS: usize = 4;

struct Writer<'a> {
    random: &'a mut Rng,
    /// The functions before this one may be called, so that most programs end.
    callable: usize,
    /// Numbers from 100 on mark the places that POKE and GRAFT may change.
    is_markable: bool,
}

pub fn program(random: &mut Rng) -> String {
    let mut writer = Writer { random, callable: 0, is_markable: true };
    let mut deck = format!("{PRELUDE}DEFINE ((\n");
    for index in 0..FUNCTIONS {
        deck += &format!("(F{index} {})\n", writer.fill("(LAMBDA (v v) e)", 3));
        writer.callable += 1;
    }
    deck += "))\n";
    (0..8).for_each(|_| {
        deck += &writer.fill("(LAMBDA (X Y Z) (LIST e (f v v) X Y Z)) (1 2 (A B))\n", 2)
    });
    deck
}

impl Writer<'_> {
    /// Replaces each small letter of a pattern: `e` by a form of this depth, `n` by a numeric one,
    /// `w` by one with no marks, `m` by a mark, `i` by a subscript, `v` by a variable, `f` and `g` by functions.
    fn fill(&mut self, pattern: &str, depth: u32) -> String {
        let expand = |character: char| match character {
            'e' => self.form(depth),
            'w' => {
                let outer = std::mem::replace(&mut self.is_markable, false);
                let form = self.form(1);
                self.is_markable = outer;
                form
            }
            'n' => self.number(depth),
            'i' if self.random.bool() => pick(self.random, "0 1 2").into(),
            'i' => self.fill("(PROG2 e 1)", depth),
            'v' => pick(self.random, "X Y Z").into(),
            'f' if self.callable == 0 => "CONS".into(),
            'f' => format!("F{}", self.random.usize(0..self.callable)),
            'g' => format!("F{}", self.random.usize(0..FUNCTIONS)),
            'm' => self.random.u32(100..104).to_string(),
            'q' => pick(self.random, "FUNCTION QUOTE").into(),
            other => other.to_string(),
        };
        pattern.chars().map(expand).collect()
    }

    fn number(&mut self, depth: u32) -> String {
        const NUMBERS: &[&str] = &[
            "(PLUS n n)",
            "(DIFFERENCE n n)",
            "(TIMES n n)",
            "(ADD1 n)",
            "(SUB1 n)",
            "(REMAINDER n 7)",
            "(PROG2 e n)",
            "(PLUS n n n)",
            "(QUOTIENT n 2)",
            "(MINUS n)",
            "(LENGTH (LIST e e))",
            "(COND ((NUMBERP X) X) (T n))",
        ];
        match depth.checked_sub(1) {
            Some(depth) if self.random.bool() => {
                let pattern = NUMBERS[self.random.usize(0..NUMBERS.len())];
                self.fill(pattern, depth)
            }
            _ => pick(self.random, "0 1 2 -3 1073741823 -1073741824").into(),
        }
    }

    fn form(&mut self, depth: u32) -> String {
        #[rustfmt::skip]
        const COMMON: &[&str] = &[
            "(CONS e e)", "(LIST e e e)", "(CAR (CONS e e))", "(CDR (LIST e e))", "(CADR (LIST e e))", "(f e e)", "(f e e)", "(SETQ v e)", "(SET (QUOTE v) e)", "n",
            "(COND (e e) (e e) (T e))", "(COND ((ATOM e) e) ((NOT e) e) (T e))", "(COND ((AND e (OR e e)) e) (T e))", "(AND e e)", "(OR e (NULL e))",
            "(EQ e e)", "(EQUAL e e)", "(LESSP n n)", "(GREATERP n n)", "(ZEROP n)", "((LAMBDA (v v) e) e e)", "((LABEL G (LAMBDA (v) e)) e)",
            "(PROG (v) e (COND (e (RETURN e))) e (RETURN e))", "(PROG (v v) (COND (e (GO A))) e (LEAVE e) A (PRINT e))",
            "(PROG (K) (SETQ K 0) A e (SETQ K (ADD1 K)) (COND ((LESSP K 3) (AGAIN (GO A)))) (RETURN e))",
            "(PROG (K) (SETQ K 2) A (COND ((ZEROP K) (RETURN e))) (SETQ K (SUB1 K)) e (GO A))",
            "(CALL (q (LAMBDA (v) e)) e)", "(CALL (KEEP e) e)", "(DOWN 12 (q (LAMBDA (v) e)))", "((LAMBDA (OP) (OP e)) (QUOTE AGAIN))", "((LAMBDA (OP) (OP e e)) (QUOTE f))",
            "(MAPLIST (LIST e e) (q (LAMBDA (v) e)))", "(MAPLIST (LIST e e) (KEEP e))", "(AGAIN e)", "(UNDER e)", "(ALIST)",
            "(EVAL (QUOTE e) (LIST (CONS (QUOTE X) e) (CONS (QUOTE Y) 1) (CONS (QUOTE Z) 2)))", "(APPLY (FUNCTION f) (LIST e e) NIL)", "(ERRORSET (QUOTE e) 99999 NIL NIL)",
            "(POKE (FIND (GET (QUOTE g) (QUOTE EXPR)) m) (QUOTE w))", "(POKE (FIND (GET (QUOTE g) (QUOTE EXPR)) m) (QUOTE w))",
            "(DEFINE (QUOTE ((F0 (LAMBDA (v v) (LIST v v))))))",
            "(PROG (v) ((LAMBDA (v) (COND (e (GO A)) (e (AGAIN (GO A))) (T e))) e) e A (RETURN e))", "(MEMBER e (LIST e e))",
            "(ROW i)", "(ROW (QUOTE SET) e i)", "(TABLE i i)", "(TABLE (QUOTE SET) e i i)", "(CSETQ C e)", "C", "(MINUSP n)", "(CADDR (LIST e e e))",
            "(APPEND (LIST e) e)", "(NCONC (LIST e e) e)", "(RPLACD (LIST v) e)", "(PROG2 e e)", "(MAP (LIST e e) (KEEP e))",
            "(SASSOC e (LIST (CONS 7 e) (CONS NIL e)) (q (LAMBDA () e)))", "(PROG (v) (GO (PROG2 e (QUOTE B))) e B (RETURN e))",
            "(SELECT e (e e) (7 e) e)", "(SELECT v (NIL e) ((QUOTE A) e) (e e) e)", "(MAPCON (LIST e e) (q (LAMBDA (v) (LIST e))))",
            "(APPLY (q (LAMBDA (v v) e)) (LIST e e) (LIST (CONS (QUOTE X) 1) (CONS (QUOTE Y) e) (CONS (QUOTE Z) 2)))",
            "(DEFINE (LIST (LIST (QUOTE F0) (LIST (QUOTE LAMBDA) (QUOTE (v v)) (LIST (QUOTE CONS) (QUOTE v) n)))))",
        ];
        #[rustfmt::skip]
        const RARE: &[&str] = &[
            "(GRAFT (FIND (GET (QUOTE g) (QUOTE EXPR)) m) (QUOTE w))", "(RENAME v)", "(INSERT v)", "(CSET (QUOTE v) e)", "(REMPROP (QUOTE v) (QUOTE APVAL))",
            "(DEFINE (QUOTE ((CONS (LAMBDA (A B) (LIST B A))))))", "(REMPROP (QUOTE CONS) (QUOTE EXPR))", "(DEFLIST (QUOTE ((F0 (LAMBDA (A B) (CAR A))))) (QUOTE FEXPR))",
            "(REMPROP (QUOTE F0) (QUOTE EXPR))", "(ADD1 e)", "(COND (e e))", "(GO B)", "(RETURN e)", "(f e)", "(ERROR e)",
        ];
        let Some(depth) = depth.checked_sub(1).filter(|_| self.random.u32(0..6) > 0) else {
            let leaf = pick(
                self.random,
                if self.is_markable { "v v v v m m NIL T (QUOTE_A) 7" } else { "v v NIL 8" },
            )
            .replace('_', " ");
            return self.fill(&leaf, 0);
        };
        let patterns = if self.random.u32(0..25) == 0 { RARE } else { COMMON };
        let pattern = patterns[self.random.usize(0..patterns.len())];
        self.fill(pattern, depth)
    }
}
