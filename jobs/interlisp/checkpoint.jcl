* The first step stops half way through a sum. The second takes it up.
LOAD LISP
AS 5,CR:
START ,--values --with interlisp
DEFINE (((TOTAL (LAMBDA (N) (COND
     ((ZEROP N) 0)
     (T (PROG2 (COND ((EQ N 50) (CHECKPOINT N)) (T NIL))
               (PLUS N (TOTAL (SUB1 N))))))))
(CHECKPOINT (LAMBDA (N) (COND
     ((ATOM (SYSOUT 'SUM.SAV))
      (PROG2 (PRINT (LIST (USERNAME) 'STOPPED 'AT N (DATE))) (LOGOUT)))
     (T (PRINT (LIST 'RESUMED 'AT N))))))))
TOTAL (100)
/*
AS 5,CR:
START ,--values --with interlisp
SYSIN (SUM.SAV)
DELFILE (SUM.SAV)
/*
