* The one line of job control that the 1977 report keeps is AS 5,INPROG.
LOAD LISP
AS 5,INPROG
AS 6,PR:
START
