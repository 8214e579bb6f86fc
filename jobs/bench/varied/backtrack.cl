;; CATCH and THROW, which are far quicker than conditions. Each form is a call of quoted arguments,
;; so APPLY will do, which is far quicker than EVAL.
(defun u-attempt (form)
  (catch 'error (list (apply (if (eq (car form) 'paint) 'u-paint 'u-solve) (mapcar #'cadr (cdr form))))))

(defun u-error (why) (declare (ignore why)) (throw 'error nil))
