* The program and its data are cards of the job deck itself.
LOAD LISP
AS 5,CR:
START ,--values
DEFINE (((MEAN (LAMBDA () (PROG (X SUM N)
     (SETQ SUM 0.0)
     (SETQ N 0)
NEXT (SETQ X (READ))
     (COND ((EQ X (QUOTE END)) (RETURN (QUOTIENT SUM N))))
     (SETQ SUM (PLUS SUM X))
     (SETQ N (ADD1 N))
     (GO NEXT))))))
MEAN ()
MEAN ()
STOP
3 4 5 6 END
0.5 1.5E1
2.5 END
/*
$WRITE BOTH MEANS ARE PRINTED
