* SHARED CELLS, AND WHAT THE GARBAGE COLLECTOR DOES WITH THE REST
       TEST    TO BE STEPPED THROUGH ON THE REPORT PAGE

DEFINE ((
(SHARE (LAMBDA (X) (PROG (Y)
  (SETQ Y (CONS (QUOTE A) X))
  (RPLACA X (QUOTE Z))
  (RETURN Y))))
(DROP (LAMBDA () (PROG (X Y)
  (SETQ X (LIST 1 2 3))
  (SETQ Y (CDDR X))
  (SETQ X NIL)
  (RECLAIM)
  (RETURN (CONS 4 Y)))))
(RING (LAMBDA () (PROG (X)
  (SETQ X (LIST 1 2))
  (RPLACD (CDR X) X)
  (SETQ X NIL)
  (RECLAIM))))
))

; Y keeps the last cell of X's list, and the first two are freed.
DROP ()
; Y's tail is X, so a change to X shows in Y.
SHARE ((B C))
; Two cells that point at each other are garbage all the same.
RING ()
STOP)))   )))   )))
       FIN     END OF LISP RUN
