; The functions and macros of later LISPs, written in LISP 1.5.  The switch
; --later loads this deck, in silence.  It also runs as a deck of its own:
;
;   ispace run later.lsp mine.lsp
;
; But then the evaluator's rules stay those of 1962, and the macros are slow.
;
; Nothing here is an EXPR or a FEXPR, so any definition of yours replaces it.
; A name that ends in * is for this deck's own use.  $$/</ is the name <, in a
; spelling that every library reads.

DEFLIST ((

; Hart's MACRO (1963).  It takes a list of (name function), as DEFINE does.
; The function is given a whole form, and gives the form to be used instead.
(MACRO (LAMBDA (L*) (PROG ()
  (MAP L* (FUNCTION (LAMBDA (L*) (PROG2
    (REMPROP (CAAR L*) (QUOTE EXPR))
    (REMPROP (CAAR L*) (QUOTE FEXPR))))))
  (RETURN (MACROS* L*)))))

; Only under --later is ZEROP of a symbol no error.  Without the switch, a
; macro becomes a special form that expands itself each time it is used.
(MACROS* (LAMBDA (L*) (COND
  ((ERRORSET (QUOTE (ZEROP NIL))) (DEFLIST L* (QUOTE MACRO)))
  (T (DEFLIST (MAPLIST L* (FUNCTION SPECIALFORM*)) (QUOTE FSUBR))))))

(SPECIALFORM* (LAMBDA (L*) (LIST (CAAR L*) (SUBLIS
  (LIST (CONS (QUOTE NAME) (CAAR L*)) (CONS (QUOTE EXPAND) (CADAR L*)))
  (QUOTE (LAMBDA (FORMS* A*) (EVAL (EXPAND (CONS (QUOTE NAME) FORMS*)) A*)))))))

; Makes each (name function) a SUBR, unless a library has one of that name.
(FUNCTIONS* (LAMBDA (L*) (MAP L* (FUNCTION (LAMBDA (L*) (COND
  ((GET (CAAR L*) (QUOTE SUBR)) NIL)
  (T (DEFLIST (LIST (CAR L*)) (QUOTE SUBR)))))))))

; One form that does what some forms do in turn.
(BODY* (LAMBDA (L*) (COND
  ((NULL L*) NIL)
  ((NULL (CDR L*)) (CAR L*))
  (T (LIST (QUOTE PROG2) (CAR L*) (BODY* (CDR L*)))))))

; The form that defines a name, from the rest of (DEFUN name variables forms...).
(DEFINITION* (LAMBDA (L* INDICATOR*) (LIST (QUOTE DEFPROP) (CAR L*)
  (LIST (QUOTE LAMBDA) (CADR L*) (BODY* (CDDR L*))) INDICATOR*)))

; A binding of LET is (name value), (name) or just a name.
(NAMEOF* (LAMBDA (L*) (COND ((ATOM (CAR L*)) (CAR L*)) (T (CAAR L*)))))
(VALUEOF* (LAMBDA (L*) (COND ((ATOM (CAR L*)) NIL) (T (BODY* (CDAR L*))))))

(QUOTED* (LAMBDA (X*) (LIST (QUOTE QUOTE) X*)))

) SUBR)

MACROS* ((

(DEFUN (LAMBDA (FORM*) (DEFINITION* (CDR FORM*) (QUOTE EXPR))))
(DE (LAMBDA (FORM*) (DEFINITION* (CDR FORM*) (QUOTE EXPR))))
(DF (LAMBDA (FORM*) (DEFINITION* (CDR FORM*) (QUOTE FEXPR))))

; DEFINE, with no need of a QUOTE.
(DEFN (LAMBDA (FORM*) (LIST (QUOTE DEFINE) (QUOTED* (CADR FORM*)))))

(COMMENT (LAMBDA (FORM*) NIL))

; (DEFPROP name value indicator), with nothing evaluated.
(DEFPROP (LAMBDA (FORM*) (LIST (QUOTE CAR) (LIST (QUOTE DEFLIST)
  (QUOTED* (LIST (LIST (CADR FORM*) (CADDR FORM*)))) (QUOTED* (CADDDR FORM*))))))

(IF (LAMBDA (FORM*) (LIST (QUOTE COND)
  (LIST (CADR FORM*) (CADDR FORM*))
  (LIST (QUOTE T) (BODY* (CDDDR FORM*))))))
(WHEN (LAMBDA (FORM*) (LIST (QUOTE IF) (CADR FORM*) (BODY* (CDDR FORM*)))))
(UNLESS (LAMBDA (FORM*) (LIST (QUOTE IF) (CADR FORM*) NIL (BODY* (CDDR FORM*)))))

(PROGN (LAMBDA (FORM*) (BODY* (CDR FORM*))))

(LET (LAMBDA (FORM*) (CONS
  (LIST (QUOTE LAMBDA) (MAPLIST (CADR FORM*) (FUNCTION NAMEOF*)) (BODY* (CDDR FORM*)))
  (MAPLIST (CADR FORM*) (FUNCTION VALUEOF*)))))

(LET* (LAMBDA (FORM*) (COND
  ((NULL (CADR FORM*)) (BODY* (CDDR FORM*)))
  (T (LIST (QUOTE LET) (LIST (CAADR FORM*))
           (CONS (QUOTE LET*) (CONS (CDADR FORM*) (CDDR FORM*))))))))

; A LAMBDA expression that stands as an argument needs no FUNCTION.
(LAMBDA (LAMBDA (FORM*) (LIST (QUOTE FUNCTION) FORM*)))

(FUNCALL (LAMBDA (FORM*) (LIST
  (LIST (QUOTE LAMBDA) (QUOTE (FN*)) (CONS (QUOTE FN*) (CDDR FORM*)))
  (CADR FORM*))))

(+ (LAMBDA (FORM*) (CONS (QUOTE PLUS) (CDR FORM*))))
(* (LAMBDA (FORM*) (CONS (QUOTE TIMES) (CDR FORM*))))
(/ (LAMBDA (FORM*) (CONS (QUOTE QUOTIENT) (CDR FORM*))))
(- (LAMBDA (FORM*) (COND
  ((NULL (CDDR FORM*)) (CONS (QUOTE MINUS) (CDR FORM*)))
  ((NULL (CDDDR FORM*)) (CONS (QUOTE DIFFERENCE) (CDR FORM*)))
  (T (LIST (QUOTE DIFFERENCE) (CADR FORM*) (CONS (QUOTE PLUS) (CDDR FORM*)))))))

(= (LAMBDA (FORM*) (CONS (QUOTE EQUAL) (CDR FORM*))))
($$/</ (LAMBDA (FORM*) (CONS (QUOTE LESSP) (CDR FORM*))))
($$/>/ (LAMBDA (FORM*) (CONS (QUOTE GREATERP) (CDR FORM*))))
($$/<=/ (LAMBDA (FORM*) (LIST (QUOTE NOT) (CONS (QUOTE GREATERP) (CDR FORM*)))))
($$/>=/ (LAMBDA (FORM*) (LIST (QUOTE NOT) (CONS (QUOTE LESSP) (CDR FORM*)))))

))

; A macro cannot be passed to another function, so the signs are SUBRs too.
; These two take the built-ins' own, and so any number of arguments.
EVAL ((FUNCTIONS* (LIST
  (LIST (QUOTE +) (GET (QUOTE PLUS) (QUOTE FSUBR)))
  (LIST (QUOTE *) (GET (QUOTE TIMES) (QUOTE FSUBR))))) NIL)

FUNCTIONS* ((

(/ (LAMBDA (X Y) (QUOTIENT X Y)))
(= (LAMBDA (X Y) (EQUAL X Y)))
($$/</ (LAMBDA (X Y) (LESSP X Y)))
($$/>/ (LAMBDA (X Y) (GREATERP X Y)))
($$/<=/ (LAMBDA (X Y) (NOT (GREATERP X Y))))
($$/>=/ (LAMBDA (X Y) (NOT (LESSP X Y))))

(1+ (LAMBDA (X) (ADD1 X)))
(1- (LAMBDA (X) (SUB1 X)))
(ABS (LAMBDA (X) (COND ((MINUSP X) (MINUS X)) (T X))))
(MOD (LAMBDA (X Y) (REMAINDER (PLUS (REMAINDER X Y) Y) Y)))

; Predicates.
(EVENP (LAMBDA (X) (ZEROP (REMAINDER X 2))))
(ODDP (LAMBDA (X) (NOT (ZEROP (REMAINDER X 2)))))
(LISTP (LAMBDA (X) (OR (NULL X) (NOT (ATOM X)))))
(CONSP (LAMBDA (X) (NOT (ATOM X))))
(SYMBOLP (LAMBDA (X) (AND (ATOM X) (NOT (NUMBERP X)))))

; Lists.  LAST gives the last cell, and NTH counts from 0.
(FIRST (LAMBDA (L) (COND ((NULL L) NIL) (T (CAR L)))))
(REST (LAMBDA (L) (COND ((NULL L) NIL) (T (CDR L)))))
(SECOND (LAMBDA (L) (FIRST (REST L))))
(THIRD (LAMBDA (L) (SECOND (REST L))))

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

; The two orders of one function.
(PUT (LAMBDA (NAME INDICATOR VALUE)
  (PROG2 (DEFLIST (LIST (LIST NAME VALUE)) INDICATOR) VALUE)))
(PUTPROP (LAMBDA (NAME VALUE INDICATOR)
  (PROG2 (DEFLIST (LIST (LIST NAME VALUE)) INDICATOR) VALUE)))

))
