* One step writes two files on a tape. The next skips the first, reads the
* second, and then backs up for the last record of the first.
LOAD LISP
ASSIGN 5,CR:
START ,--with lisp2 --values
OPEN (LEDGER ((REEL . 1966) (RECORD . 2) (HORIZONTAL . (1 25 24)) . TAPE.))
OUTPUT (LEDGER)
SYMPRINT ((JANUARY 12.5 #paid#))
SYMPRINT ((FEBRUARY 7.25 #paid#))
SYMPRINT ((MARCH 40.0 #late#))
POSITION (LEDGER WEOF.)
SYMPRINT ((TOTAL 59.75 %#(so far)#))
POSITION (LEDGER WEOF.)
SHUT (LEDGER ((FILE . SAVE) (LOG LABEL REEL 1966)))
/*
ASSIGN 5,CR:
START ,--with lisp2 --values
OPEN (BOOKS (OLD (REEL . 1966) (RECORD . 2) (HORIZONTAL . (1 25 24))
             (PROTECT WRITE) . TAPE.))
INPUT (BOOKS)
POSITION (BOOKS SKIPF.)
READ ()
POSITION (BOOKS BACKF.)
POSITION (BOOKS BACKR.)
READ ()
READ (NO-MORE)
SHUT (BOOKS NIL)
/*
