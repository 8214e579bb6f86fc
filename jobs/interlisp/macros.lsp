WITH INTERLISP
       TEST    TEACH READ A NOTATION, AND TRANSLATE IT TO A FILE

DEFINE ((

; A MACRO's value is what is read.
(QUOTED (LAMBDA (FILE TABLE) (LIST 'QUOTE (READ FILE TABLE))))

; A SPLICE macro's value is spliced in, so NIL makes a comment.
(COMMENT (LAMBDA (FILE TABLE) (PROG ()
NEXT [COND ((NOT (EQ (READC FILE) '})) (GO NEXT])))

; An INFIX macro is given the list so far, paired with its last cell.
(SUM (LAMBDA (FILE TABLE ENDS) (PROG ()
     (RPLACA (CDR ENDS) (LIST 'PLUS (CADR ENDS) (READ FILE TABLE)))
     (RETURN ENDS))))

(NOTATION (LAMBDA () (PROG (TABLE)
     (SETQ TABLE (COPYREADTABLE 'ORIG))
     (SETSYNTAX '%' '(MACRO FIRST QUOTED) TABLE)
     (SETSYNTAX '{ '(SPLICE COMMENT) TABLE)
     (SETSYNTAX '+ '(INFIX SUM) TABLE)
     (SETSEPR '(%,) 1 TABLE)
     (RETURN TABLE))))

(TRANSLATE (LAMBDA (NAME) (PROG (TABLE FORM)
     (SETQ TABLE (NOTATION))
     (OUTFILE NAME)
NEXT (SETQ FORM (READ T TABLE))
     (COND ((EQ FORM 'END) (RETURN (CLOSEF NAME))))
     (PRINT FORM)
     (GO NEXT))))

; The file ends in error 16, which closes it.
(VALUES (LAMBDA (NAME) (PROG (FORM)
     (INFILE NAME)
NEXT (SETQ FORM (ERRORSET '(READ)))
     (COND ((NULL FORM) (RETURN (ERRORN))))
     (PRINT (EVAL (CAR FORM)))
     (GO NEXT))))

))

RAISE (T)
TRANSLATE (FORMS.TXT)
VALUES (FORMS.TXT)
STOP
(list 1+2+3, {a comment :-) } 'it's)
(cons '(a . b) (list 17Q+1 (car '(x% y]
end
FIN
