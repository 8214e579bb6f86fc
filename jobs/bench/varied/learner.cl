;; A rule is interpreted. SBCL would take a thousand times as long to compile it.
(defun u-define (definitions)
  (let (#+sbcl (sb-ext:*evaluator-mode* :interpret))
    (loop for (name function) in definitions do (setf (symbol-function name) (eval `#',function)))))

(defun u-put (name indicator value) (setf (get name indicator) value))
