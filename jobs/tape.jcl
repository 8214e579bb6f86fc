* Two steps each write a file on a tape.  A third reads the second file.
LOAD LISP
XALLOCATE MAG1:
AS 1,MAG1:
AS 5,CR:
START ,--values
MPRINT (1 (FIRST FILE))
/*
WFILE MAG1:
START ,--values
MPRINT (1 (SECOND FILE))
/*
WFILE MAG1:
REWIND MAG1:
FFILE MAG1:
DISPLAY LU
START ,--values
MREAD (1)
/*
