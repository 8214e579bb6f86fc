WITH LISP360
* A calculator with a language of its own, built as REDUCE is: its state is in
* SPECIAL cells, it is compiled, and it reads the cards that follow its call.

SPECIAL ((CHAR* TOKEN*))

(LAMBDA (U) (COMPILE (DEFINE U))) ((

(NEXTCHAR (LAMBDA () (SETQ CHAR* (READCH NIL))))

(SCAN (LAMBDA () (PROG ()
   A     (COND ((EQ CHAR* BLANK) (NEXTCHAR))
               ((DIGP CHAR*) (GO NUMBER))
               ((LETP CHAR*) (GO NAME))
               (T (GO OTHER)))
         (GO A)
  NUMBER (RNUMB CHAR*)
         (COND ((DIGP (NEXTCHAR)) (GO NUMBER)))
         (RETURN (SETQ TOKEN* (MKATOM)))
  NAME   (RLIT CHAR*)
         (COND ((NOT (BREAKP (NEXTCHAR))) (GO NAME)))
         (RETURN (SETQ TOKEN* (MKATOM)))
  OTHER  (SETQ TOKEN* CHAR*)
         (SETQ CHAR* BLANK)
         (RETURN TOKEN*))))

(FACTOR (LAMBDA () (PROG (X)
         (SETQ X (COND ((EQ (SCAN) LPAR) (SUM))
                       ((NUMBERP TOKEN*) TOKEN*)
                       ((GET TOKEN* 'VALUE) (GET TOKEN* 'VALUE))
                       (T (COMPLAIN TOKEN*))))
         (SCAN)
         (RETURN X))))

(TERM (LAMBDA () ((LAMBDA (X)
         (COND ((EQ TOKEN* STAR) (TIMES X (TERM))) (T X))) (FACTOR))))

(SUM (LAMBDA () ((LAMBDA (X)
         (COND ((EQ TOKEN* PLUSS) (PLUS X (SUM))) (T X))) (TERM))))

(COMPLAIN (LAMBDA (NAME) (PROG ()
         (PRIN1 NAME) (XTAB 1) (PRINT '$$/HAS NO VALUE/)
   A     (COND ((NOT (MEMBER (SCAN) (LIST PERIOD EOF))) (GO A)))
         (ERROR NIL))))

(BEGIN (LAMBDA () (PROG (NAME RESULT)
         (SETQ CHAR* BLANK)
   A     (SETQ NAME (SCAN))
         (COND ((MEMBER NAME '(END EOF)) (RETURN 'DONE)))
         (SCAN)
         (SETQ RESULT (ERRORSET '(SUM) T))
         (COND ((NULL RESULT) (GO A)))
         (DEFLIST (LIST (CONS NAME RESULT)) 'VALUE)
         (PRIN1 NAME) (PRIN1 '$$/ = /) (PRINT (CAR RESULT))
         (GO A))))
))

BEGIN NIL
DAY = 24*60*60.
YEAR = (365*DAY
        + 6*60*60).
AGE = 42*YAER.
AGE = 42*YEAR.
END

GET (DAY VALUE)
