* SYMBOLIC DIFFERENTIATION, DRIVEN BY PROPERTY LISTS
       TEST    DIFFERENTIATE SOME FORMULAS

; Each operator keeps its own rule under the indicator RULE, so a new
; operator needs no change to D.  A rule finds X among D's bindings.
DEFINE ((
(D (LAMBDA (E X) (COND
  ((EQ E X) 1)
  ((ATOM E) 0)
  ((GET (CAR E) (QUOTE RULE)) ((GET (CAR E) (QUOTE RULE)) (CDR E)))
  (T (ERROR (LIST (QUOTE NO) (QUOTE RULE) (QUOTE FOR) (CAR E)))))))

; These two build a formula, and simplify it as they do.
(SUM (LAMBDA (U V) (COND
  ((EQUAL U 0) V)
  ((EQUAL V 0) U)
  ((AND (NUMBERP U) (NUMBERP V)) (PLUS U V))
  (T (LIST (QUOTE PLUS) U V)))))

(PRODUCT (LAMBDA (U V) (COND
  ((OR (EQUAL U 0) (EQUAL V 0)) 0)
  ((EQUAL U 1) V)
  ((EQUAL V 1) U)
  ((AND (NUMBERP U) (NUMBERP V)) (TIMES U V))
  (T (LIST (QUOTE TIMES) U V)))))

(CHAIN (LAMBDA (OUTER A) (PRODUCT OUTER (D (CAR A) X))))
))

DEFLIST ((
(PLUS (LAMBDA (A) (SUM (D (CAR A) X) (D (CADR A) X))))
(TIMES (LAMBDA (A) (SUM (PRODUCT (D (CAR A) X) (CADR A))
                        (PRODUCT (CAR A) (D (CADR A) X)))))
(EXPT (LAMBDA (A) (CHAIN (PRODUCT (CADR A)
  (LIST (QUOTE EXPT) (CAR A) (SUB1 (CADR A)))) A)))
(SIN (LAMBDA (A) (CHAIN (CONS (QUOTE COS) A) A)))
(COS (LAMBDA (A) (CHAIN (PRODUCT -1 (CONS (QUOTE SIN) A)) A)))
) RULE)

D ((PLUS (TIMES 3 X) Y) X)
D ((TIMES X (SIN X)) X)
D ((COS (EXPT X 3)) X)

; A derivative is a form, so EVAL can work it out: at 2 this one is 15.
(LAMBDA (E) (EVAL (D E (QUOTE X)) (QUOTE ((X . 2)))))
  ((PLUS (EXPT X 3) (TIMES 3 X)))
STOP)))   )))   )))
       FIN     END OF LISP RUN
