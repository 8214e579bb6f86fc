; Functions of later LISPs, written in LISP 1.5.  Run this deck before your own:
;
;   ispace run later.lsp mine.lsp
;
; IF, LET, PROGN and DEFUN are not functions, and are not here.  The error that
; each gives says what to write instead.

DEFINE ((

; Arithmetic.  $$/</ is the name <, in a spelling that every library reads.
(/ (LAMBDA (X Y) (QUOTIENT X Y)))
(= (LAMBDA (X Y) (EQUAL X Y)))
($$/</ (LAMBDA (X Y) (LESSP X Y)))
($$/>/ (LAMBDA (X Y) (GREATERP X Y)))
($$/<=/ (LAMBDA (X Y) (NOT (GREATERP X Y))))
($$/>=/ (LAMBDA (X Y) (NOT (LESSP X Y))))
(ABS (LAMBDA (X) (COND ((MINUSP X) (MINUS X)) (T X))))
(MOD (LAMBDA (X Y) (REMAINDER (PLUS (REMAINDER X Y) Y) Y)))

; Predicates.
(LISTP (LAMBDA (X) (OR (NULL X) (NOT (ATOM X)))))
(CONSP (LAMBDA (X) (NOT (ATOM X))))
(SYMBOLP (LAMBDA (X) (AND (ATOM X) (NOT (NUMBERP X)))))

; Lists.  LAST gives the last cell, and NTH counts from 0.
(FIRST (LAMBDA (L) (COND ((NULL L) NIL) (T (CAR L)))))
(REST (LAMBDA (L) (COND ((NULL L) NIL) (T (CDR L)))))

(LAST (LAMBDA (L) (COND
  ((ATOM (REST L)) L)
  (T (LAST (CDR L))))))

(NTH (LAMBDA (N L) (COND
  ((OR (ZEROP N) (NULL L)) (FIRST L))
  (T (NTH (SUB1 N) (CDR L))))))

(ASSOC (LAMBDA (NAME PAIRS) (COND
  ((NULL PAIRS) NIL)
  ((EQUAL (CAAR PAIRS) NAME) (CAR PAIRS))
  (T (ASSOC NAME (CDR PAIRS))))))

; The function comes first, as in Common Lisp.  A list before a FUNCTION, which
; is the older order, will do too.  The starred names keep these variables apart
; from those of the function.
(MAPCAR (LAMBDA (FN* L*) (COND
  ((NULL L*) NIL)
  ((OR (ATOM L*) (EQ (CAR L*) (QUOTE FUNARG)))
   (MAPLIST FN* (FUNCTION (LAMBDA (TAIL*) (L* (CAR TAIL*))))))
  (T (MAPLIST L* (FUNCTION (LAMBDA (TAIL*) (FN* (CAR TAIL*)))))))))

(MAPC (LAMBDA (FN* L*) (PROG2 (MAPCAR FN* L*) NIL)))

(PUTPROP (LAMBDA (NAME VALUE INDICATOR)
  (PROG2 (DEFLIST (LIST (LIST NAME VALUE)) INDICATOR) VALUE)))

))

; Only a special form can take any number of arguments.  It is given them
; unevaluated, with the caller's variables.  So, like PLUS, these four cannot
; be passed to another function, except within a LAMBDA.
DEFLIST ((

(+ (LAMBDA (FORMS BOUND) (EVAL (CONS (QUOTE PLUS) FORMS) BOUND)))
(* (LAMBDA (FORMS BOUND) (EVAL (CONS (QUOTE TIMES) FORMS) BOUND)))

(- (LAMBDA (FORMS BOUND) (COND
  ((NULL (CDR FORMS)) (MINUS (EVAL (CAR FORMS) BOUND)))
  (T (DIFFERENCE (EVAL (CAR FORMS) BOUND)
                 (EVAL (CONS (QUOTE PLUS) (CDR FORMS)) BOUND))))))

(FUNCALL (LAMBDA (FORMS BOUND)
  (APPLY (EVAL (CAR FORMS) BOUND) (EVLIS (CDR FORMS) BOUND) BOUND)))

) FEXPR)
