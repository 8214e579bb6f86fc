;; The names that the built forms call. Without its interpreter, SBCL would compile each form.
(defun plus (a b) (+ a b))
(defun difference (a b) (- a b))
(defun times (a b) (* a b))
(defun lessp (a b) (< a b))
(defun half (n) (values (truncate n 2)))
(defvar x)
(defvar y)

(defun u-eval (form alist)
  (let (#+sbcl (sb-ext:*evaluator-mode* :interpret))
    (progv (mapcar #'car alist) (mapcar #'cdr alist) (eval form))))
