* FILL THE PARAGRAPHS OF DRAFT.TXT, AND NUMBER THE LINES, INTO FAIR.TXT
       WITH    STREAMS
       TEST    A FILTER MADE OF CHAINED STREAMS

; DRAFT.TXT -> WORDS -> COPYSTREAM -> FILLED -> NUMBERED -> FAIR.TXT
;
; Each of ours is a slow stream, (head . <function NIL NIL inner state>).
; In every stream, the stream itself is the item that ends a line.
DEFINE ((

(SLOW (LAMBDA (FN INNER STATE) (PROG (S)
  (SETQ S (CONS NIL (VECTOR FN NIL NIL INNER STATE)))
  (RETURN (RPLACA S S)))))
(INNER (LAMBDA (S) (ELT (CDR S) 3)))
(STATE (LAMBDA (S) (ELT (CDR S) 4)))
(SETSTATE (LAMBDA (S X) (SETELT (CDR S) 4 X)))
(EMPTY (LAMBDA (S) (EQ (CDR S) S)))
(ENDLINE (LAMBDA (S) (EQ (CAR S) S)))

; Input: the words of a stream of characters, each a list of its letters.
; A line of words is a whole paragraph.
(WORDS (LAMBDA (IN) (SLOW (QUOTE NEXTWORD) (NEXT IN) NIL)))
(NEXTWORD (LAMBDA (S) (PROG (IN ENDS)
       (SETQ IN (INNER S))
       (SETQ ENDS 0)
  SKIP (COND ((EMPTY IN) (RETURN (RPLACD (RPLACA S S) S)))
             ((ENDLINE IN) (SETQ ENDS (ADD1 ENDS)))
             ((NOT (EQ (CAR IN) BLANK))
              (RETURN (RPLACA S (COND ((LESSP ENDS 2) (LETTERS IN)) (T S))))))
       (NEXT IN)
       (GO SKIP))))
(LETTERS (LAMBDA (IN) (COND
  ((OR (ENDLINE IN) (EQ (CAR IN) BLANK)) NIL)
  (T (CONS (CAR IN) (LETTERS (NEXT IN)))))))

; Output: takes words, and writes as many on a line as fit.  Its state is
; the room that is left, or NIL before a line's first word.
(FILLED (LAMBDA (OUT) (SLOW (QUOTE PUTWORD) OUT NIL)))
(PUTWORD (LAMBDA (WORD S) (PROG (OUT ROOM)
  (SETQ OUT (INNER S))
  (SETQ ROOM (STATE S))
  (COND ((EQ WORD S) (GO PARAGRAPH))
        ((NULL ROOM) (SETQ ROOM WIDTH))
        ((LESSP (LENGTH WORD) ROOM)
         (PROG2 (WRITE BLANK OUT) (SETQ ROOM (SUB1 ROOM))))
        (T (PROG2 (TERPRI OUT) (SETQ ROOM WIDTH))))
  (MAP WORD (FUNCTION (LAMBDA (L) (WRITE (CAR L) OUT))))
  (SETSTATE S (DIFFERENCE ROOM (LENGTH WORD)))
  (RETURN (RPLACA S WORD))
  PARAGRAPH
  (TERPRI (TERPRI OUT))
  (SETSTATE S NIL)
  (RETURN (RPLACA S S)))))

; Output: takes characters, and puts a number before each line of text.
(NUMBERED (LAMBDA (OUT) (SLOW (QUOTE PUTNUMBERED) OUT 0)))
(PUTNUMBERED (LAMBDA (C S) (PROG (OUT)
  (SETQ OUT (INNER S))
  (COND ((EQ C S) (RETURN (PROG2 (TERPRI OUT) (RPLACA S S))))
        ((NOT (ENDLINE S)) (GO PUT)))
  (COND ((LESSP (SETSTATE S (ADD1 (STATE S))) 10) (WRITE BLANK OUT)))
  (PRIN1 (STATE S) OUT)
  (PRIN1 ' | ' OUT)
  PUT
  (WRITE C OUT)
  (RETURN (RPLACA S C)))))

; Moves every item from one stream to another, and counts them.
(COPYSTREAM (LAMBDA (IN OUT) (PROG (N)
       (SETQ N 0)
  LOOP (COND ((EMPTY (NEXT IN)) (RETURN N))
             ((ENDLINE IN) (TERPRI OUT))
             (T (PROG2 (WRITE (CAR IN) OUT) (SETQ N (ADD1 N)))))
       (GO LOOP))))

(FILL (LAMBDA (FROM TO WIDTH) (COPYSTREAM
  (WORDS (DEFIOSTREAM FROM NIL 1))
  (FILLED (NUMBERED (DEFIOSTREAM TO 72 1))))))
))

FILL (((FILE DRAFT TXT) (MODE . I)) ((FILE FAIR TXT) (MODE . O)) 36)
STOP)))))))
       TEST    SHOW THE RESULT

(LAMBDA (FILE) (PROG (IN)
       (SETQ IN (DEFIOSTREAM FILE NIL NIL))
  LOOP (COND ((EQ (CDR (NEXT IN)) IN) (RETURN NIL))
             ((EQ (CAR IN) IN) (TERPRI LISPOT))
             (T (WRITE (CAR IN) LISPOT)))
       (GO LOOP)))
(((FILE FAIR TXT)))
STOP)))))))
       FIN
