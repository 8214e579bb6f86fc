;; The FEXPRs as macros.
(defmacro u-if (test then else) `(if ,test ,then ,else))
(defmacro u-while (test &body body) `(loop while ,test do (progn ,@body)))
(defmacro u-for (name first last &body body) `(loop for ,name from ,first to ,last do (progn ,@body)))
(defun u-each ())
