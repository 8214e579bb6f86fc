* WANG'S ALGORITHM FOR THE PROPOSITIONAL CALCULUS
       TEST    PROVE SOME SEQUENTS, AND REFUTE OTHERS

; A sequent says that if every formula on its left is true, then some
; formula on its right is.  Each rule takes one connective apart and
; leaves one or two simpler sequents.  When only atoms are left, the
; sequent is a theorem just if one atom stands on both sides.
DEFINE ((

(THEOREM (LAMBDA (S) (PROVE (CADR S) (CADDR S) NIL NIL)))

; L and R are still to be taken apart.  LA and RA are the atoms found.
(PROVE (LAMBDA (L R LA RA) (COND
  (L (LEFT (CAR L) (CDR L)))
  (R (RIGHT (CAR R) (CDR R)))
  (T F))))

(LEFT (LAMBDA (X L) (COND
  ((ATOM X) (OR (MEMBER X RA) (PROVE L R (CONS X LA) RA)))
  (T (SELECT (CAR X)
    ((QUOTE NOT) (GIVEN NIL (CDR X)))
    ((QUOTE AND) (GIVEN (CDR X) NIL))
    ((QUOTE OR) (AND (GIVEN (FIRST X) NIL) (GIVEN (SECOND X) NIL)))
    ((QUOTE IMPLIES) (AND (GIVEN (SECOND X) NIL) (GIVEN NIL (FIRST X))))
    ((QUOTE EQUIV) (AND (GIVEN (CDR X) NIL) (GIVEN NIL (CDR X))))
    (ERROR X))))))

(RIGHT (LAMBDA (X R) (COND
  ((ATOM X) (OR (MEMBER X LA) (PROVE L R LA (CONS X RA))))
  (T (SELECT (CAR X)
    ((QUOTE NOT) (GIVEN (CDR X) NIL))
    ((QUOTE AND) (AND (GIVEN NIL (FIRST X)) (GIVEN NIL (SECOND X))))
    ((QUOTE OR) (GIVEN NIL (CDR X)))
    ((QUOTE IMPLIES) (GIVEN (FIRST X) (SECOND X)))
    ((QUOTE EQUIV) (AND (GIVEN (FIRST X) (SECOND X))
                        (GIVEN (SECOND X) (FIRST X))))
    (ERROR X))))))

; The rest of the sequent, with more formulas on each side.  Scope is
; dynamic, so L and R are those of the rule that calls.
(GIVEN (LAMBDA (LEFTS RIGHTS)
  (PROVE (APPEND LEFTS L) (APPEND RIGHTS R) LA RA)))

(FIRST (LAMBDA (X) (LIST (CADR X))))
(SECOND (LAMBDA (X) (CDDR X)))
))

THEOREM ((ARROW (P) ((OR P Q))))
THEOREM ((ARROW ((IMPLIES P Q) (NOT Q)) ((NOT P))))
THEOREM ((ARROW () ((EQUIV (NOT (AND P Q)) (OR (NOT P) (NOT Q))))))
THEOREM ((ARROW () ((IMPLIES (IMPLIES (IMPLIES P Q) P) P))))
; Affirming the consequent is a fallacy.
THEOREM ((ARROW ((IMPLIES P Q) Q) (P)))
STOP)))   )))   )))
       FIN     END OF LISP RUN
