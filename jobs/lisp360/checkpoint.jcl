* The first step compiles a program and saves it. The second restores it,
* and has it copy the cards that follow into a file, which it then reads.
LOAD LISP
AS 5,CR:
START ,--values --with lisp360
DEFLIST (((COUNT* (0))) SPECIAL)
COM1 (FILE (LAMBDA (NAME) (PROG (X)
        (WRS (OPEN NAME NIL 'OUTPUT))
  A     (COND ((EQ (SETQ X (READ)) 'END) (GO B)))
        (PRINT X)
        (SETQ COUNT* (ADD1 COUNT*))
        (GO A)
  B     (CLOSE NAME)
        (RETURN COUNT*))) NIL)
OPEN (SYSTEM SYSFILE OUTPUT) CHKPOINT (SYSTEM)
/*
AS 5,CR:
START ,--values --with lisp360
OPEN (SYSTEM SYSFILE INPUT) RESTORE (SYSTEM)
FILE (WORK)
   ORDERP (ALPHA BETA)
   EXPLODE (IBM360)
END
OPEN (WORK NIL INPUT) RDS (WORK)
/*
DELETE SYSTEM
DELETE WORK
