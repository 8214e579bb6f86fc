;; Each tape is a file, which is read after a REWIND unless it is written first.
(setf *print-pretty* nil)
(defvar *tapes* (make-array 4 :initial-element nil))

(defun tape (unit direction)
  (or (svref *tapes* unit)
      (setf (svref *tapes* unit) (open (format nil "tape~d" unit) :direction direction :if-exists :supersede))))

(defun u-rewind (unit) (when (svref *tapes* unit) (close (shiftf (svref *tapes* unit) nil))))
(defun u-mread (unit) (read (tape unit :input)))
(defun u-mprint (unit x) (print x (tape unit :output)))
(defun u-print (x) (print x))
