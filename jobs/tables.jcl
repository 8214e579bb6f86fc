* Unit 8 receives the token table, and unit 9 the tree table, as CSV.
LOAD LISP
AS 5,INPROG
AS 6,NULL:
AS 8,PR:
AS 9,PR:
START
