* A finite state machine reads fixed-width fields from cards: a name in columns
* 1-12, a quantity in 13-17 and a price in 18-25. Its format procedure marks
* where each field ends, and has it pass over the sequence field, columns 73-80.
LOAD LISP
ASSIGN 3,PARTS.CRD,SRO
ASSIGN 5,CR:
START ,--with lisp2 --bind PARTS=3 --values
DEFINE ((
  (NEXTCARD (LAMBDA ()
      (COND ((MOVEIN 'PARTS) NIL) (T (GET 'PARTS 'BUFFER)))))

  ; CHPOSN counts the characters that have been passed.
  (COLUMNS (LAMBDA () ((LAMBDA (COLUMN)
      (COND ((GREATERP COLUMN 72) 'SEQUENCE)
            ((MEMBER COLUMN '(12 17 25)) 'LAST)
            ((GREATERP COLUMN 25) 'UNUSED)
            (T 'FIELD)))
    (ADD1 CHPOSN))))

  (STOCK (LAMBDA () (PROG (PART QUANTITY PRICE)
      (DECLARE 'PARTS 'CARD NIL)
      (REQUEST 'PARTS)
      (ENBUFFER 'PARTS (MAKESTRING 80))
      (STARTFSM
        (MAKEFSM '(((CARD) (BLANK # #)))
                 '((CARD *     SEQUENCE CARD RESTART)
                   (CARD BLANK UNUSED   CARD RESTART)
                   (CARD *     FIELD    CARD STACK)
                   (CARD *     LAST     CARD (FINAL TOATOM))))
        'NEXTCARD 'COLUMNS)
    MORE (SETQ PART (TOKEN))
      (COND ((EQ PART 'EOF) (RETURN (RELEASE 'PARTS))))
      (SETQ QUANTITY (TOKEN))
      (SETQ PRICE (TOKEN))
      (PRINTFORMAT #(A12,I7,3H AT,F10.2,2H =,E12.4)#
        (LIST PART QUANTITY PRICE (TIMES QUANTITY PRICE)))
      (GO MORE))))
))
STOCK ()
/*
