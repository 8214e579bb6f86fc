* DYNAMIC SCOPE, AND WHAT FUNCTION DOES ABOUT IT
       TEST    THE FUNARG PROBLEM, DOWNWARD AND UPWARD

DEFINE ((
(TWICE (LAMBDA (FN N) (FN (FN N))))
(QUOTED (LAMBDA (N) (TWICE (QUOTE (LAMBDA (X) (PLUS X N))) 1)))
(CLOSED (LAMBDA (N) (TWICE (FUNCTION (LAMBDA (X) (PLUS X N))) 1)))
(COUNTER (LAMBDA (N) (FUNCTION (LAMBDA () (SETQ N (ADD1 N))))))
))

; A quoted function sees the latest N, which is TWICE's own: 1 + 1 + 1.
QUOTED (100)
; FUNCTION keeps the a-list with the function: 1 + 100 + 100.
CLOSED (100)
; The a-list outlives the call that made it, and can still be set.
COUNTER (0)
(LAMBDA (N) ((LAMBDA (A B) (LIST (A) (A) (B) (A)))
  (COUNTER N) (COUNTER 50))) (0)
STOP)))   )))   )))
       FIN     END OF LISP RUN
