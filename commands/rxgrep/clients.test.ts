/** Real programs that run rg, through the link. Each is skipped if it is not installed. */
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { folderOf, isInstalled, shell } from "./testing/run-grep.js";

const TREE = { "a.c": "int x;\n  free(x);\n", "sub/b é.c": "10%\r20%\né free(y);\n", ".hidden": "free(z)\n" };

const GREPPRG = "-c 'set enc=utf-8 grepprg=rg\\ --vimgrep grepformat=%f:%l:%c:%m' -c 'silent grep! \"free\\(\"'";
const QUICKFIX = `map(getqflist(), {_, q -> join([bufname(q.bufnr), q.lnum, q.col], ":")})`;
const SAVED = `-c 'call writefile(${QUICKFIX}, ".out")' -c 'qa!' >/dev/null; cat .out`;

const XREF = `(progn (require 'xref) (setq xref-search-program 'ripgrep)
  (dolist (hit (xref-matches-in-files "free(" (directory-files-recursively default-directory "[.]c$")))
    (let ((place (xref-item-location hit)))
      (princ (format "%s:%d\\n" (file-relative-name (xref-location-group place)) (xref-location-line place))))))`;

/** Consult's own command line and its own reading of the output, without its minibuffer. */
const CONSULT = `(progn (package-initialize) (require 'consult)
  (let* ((paths (and (> (car (func-arity 'consult--ripgrep-make-builder)) 0) '(("."))))
         (builder (apply #'consult--ripgrep-make-builder paths))
         (command (car (funcall builder "x free"))))
    (dolist (line (apply #'process-lines command))
      (string-match consult--grep-match-regexp line)
      (princ (format "%s:%s:%s\\n" (car (member "-P" command)) (file-name-nondirectory (match-string 1 line)) (match-string 2 line))))))`;

const hasConsult = () =>
  spawnSync("emacs", ["--batch", "--eval", "(progn (package-initialize) (require 'consult))"]).status === 0;

test.for([
  ["vim", `vim -Nu NONE -i NONE -es ${GREPPRG} ${SAVED}`, "a.c:2:3\nsub/b é.c:2:4\n"],
  ["nvim", `nvim --headless --clean ${GREPPRG} 2>/dev/null ${SAVED}`, "a.c:2:3\nsub/b é.c:2:4\n"],
  ["emacs", "emacs --batch -l .xref.el", "a.c:2\nsub/b é.c:2\n"],
  ["consult", "emacs --batch -l .consult.el", "-P:a.c:2\n"],
  ["fzf", "FZF_DEFAULT_COMMAND='rg --files' script -qec 'fzf --filter sb >.out' /dev/null; cat .out", "sub/b é.c\n"],
])("%s finds its lines", ([client, script, output], { skip }) => {
  skip(!(client === "consult" ? hasConsult() : isInstalled(client)));
  const folder = folderOf({ ...TREE, ".xref.el": XREF, ".consult.el": CONSULT });
  const { stdout, stderr } = shell(folder, `rg -V | grep -q Pullstar && construct . >/dev/null && { ${script}; }`);
  expect(stdout, stderr).toBe(output);
});
