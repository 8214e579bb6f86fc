* A FIRST PROGRAM
       TEST    DEFINE TWO FUNCTIONS, AND CALL THEM

; A program is a series of doublets: a function, and then a list of its
; arguments, which are not evaluated.
DEFINE ((

(GREET (LAMBDA (NAME) (LIST (QUOTE HELLO) NAME)))

(FACTORIAL (LAMBDA (N) (COND
  ((ZEROP N) 1)
  (T (TIMES N (FACTORIAL (SUB1 N)))))))

))

GREET (WORLD)
FACTORIAL (10)

; Change something, and `ispace regress` shows what came of it.  When
; that is what you meant, `ispace regress --accept` keeps it.
STOP)))
       FIN
