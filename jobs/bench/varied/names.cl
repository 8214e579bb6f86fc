;; Names are strings here, and a table gives each character's symbol.
(defvar *letters* (coerce (loop for code below 128 collect (intern (string (code-char code)))) 'vector))

(defun u-explode (word)
  (loop for character across (symbol-name word) collect (svref *letters* (char-code character))))

(defun u-compress (letters)
  (let ((name (make-string (length letters))))
    (loop for letter in letters for at from 0 do (setf (char name at) (char (symbol-name letter) 0)))
    (values (intern name))))

(defun u-put (name indicator value) (setf (get name indicator) value))
(defun u-gensym () (gensym))
