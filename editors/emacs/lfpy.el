;;; lfpy.el --- Twelf files with lfpy's language server  -*- lexical-binding: t -*-

;;; Commentary:

;; Put this file on `load-path', and add (require 'lfpy) to your init file.
;; It starts Eglot in Twelf's own `twelf-mode', or, without that, in `lfpy-mode'.

;;; Code:

(require 'eglot)

(defvar lfpy-mode-syntax-table
  (let ((table (make-syntax-table)))
    (dolist (character (string-to-list "!#$&'*+,-/;<=>?@\\^_`|~"))
      (modify-syntax-entry character "_" table))
    (modify-syntax-entry ?\n ">" table)
    table))

(defconst lfpy--mark-comments
  (syntax-propertize-rules
   ("\\(%\\)\\({\\)" (1 ". 1nb") (2 ". 2nb"))
   ("\\(}\\)\\(%\\)" (1 ". 3nb") (2 ". 4nb"))
   ("\\(%\\)\\(?:[ \t%]\\|$\\)" (1 "<")))
  "A `%' starts a comment or a directive, depending on what follows it.")

(define-derived-mode lfpy-mode prog-mode "Twelf"
  "Major mode for Twelf files."
  (setq-local comment-start "% ")
  (setq-local syntax-propertize-function lfpy--mark-comments)
  (setq-local font-lock-defaults
              '((("%[a-zA-Z]+\\|\\_<type\\_>" . font-lock-keyword-face)
                 ("^\\([^][(){}:.%\" \t\n]+\\)\\(?:[ \t\n]*:\\|[ \t]+=[ \t\n]\\)"
                  1 font-lock-function-name-face)
                 ("\\_<[A-Z]\\(?:\\sw\\|\\s_\\)*" . font-lock-variable-name-face)))))

;; At the end of the list, so that `twelf-mode' keeps its files.
(add-to-list 'auto-mode-alist '("\\.\\(?:elf\\|thm\\|quy\\)\\'" . lfpy-mode) t)

(add-to-list 'eglot-server-programs '((lfpy-mode twelf-mode) "lfpy" "lsp"))
(add-hook 'lfpy-mode-hook #'eglot-ensure)
(add-hook 'twelf-mode-hook #'eglot-ensure)

(provide 'lfpy)
;;; lfpy.el ends here
