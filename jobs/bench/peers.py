"""Rewrites a LISP 1.5 deck in Common Lisp or in PicoLisp, each in its own idiom.

A deck is DEFINE, DEFLIST, ARRAY and CSET doublets, and then one call. What a peer has no way to say
raises Inexpressible. What cannot be rewritten word for word, such as a FEXPR or PACK, is said in
Common Lisp in a `.cl` file beside the deck: `(defun u-name ...)` there stands in for NAME.
"""
import re


class Inexpressible(Exception):
    pass


def parse(text):
    """The expressions of a deck, as nested lists of strings. A pair keeps its dot."""
    stack = [[]]
    for token in re.findall(r"[()]|[^\s()]+", re.sub(r"^\* .*", "", text, flags=re.M)):
        if token == "(":
            stack.append([])
        else:
            item = stack.pop() if token == ")" else token
            stack[-1].append(item)
    return stack[0]


def show(x):
    return "(" + " ".join(map(show, x)) + ")" if isinstance(x, list) else x


def is_number(x):
    return isinstance(x, str) and re.fullmatch(r"-?\d+(\.\d+(E-?\d+)?)?", x)


def is_variable(x):
    return x not in ("T", "F", "NIL") and not is_number(x)


def contains(x, heads):
    return isinstance(x, list) and bool(x) and x[0] != "QUOTE" and (
        x[0] in heads or any(contains(part, heads) for part in x))


def free_variables(x, bound):
    """The variables that a form uses and that its text does not bind."""
    if isinstance(x, str):
        return {x} - bound if is_variable(x) else set()
    if x[0] in ("QUOTE", "GO") or x[0] == "FUNCTION" and isinstance(x[1], str):
        return set()
    if x[0] in ("LAMBDA", "PROG"):
        bound = bound | set(x[1])
        parts = [part for part in x[2:] if x[0] == "LAMBDA" or isinstance(part, list)]
    elif x[0] == "COND":
        parts = [form for clause in x[1:] for form in clause]
    elif x[0] == "SELECT":
        parts = [x[1], x[-1]] + [form for case in x[2:-1] for form in case]
    elif x[0] == "FOR":
        bound, parts = bound | {x[1]}, x[2:]
    else:
        parts = x if isinstance(x[0], list) else x[1:]
    return set().union(*(free_variables(part, bound) for part in parts))


class Peer:
    """What the two rewritings share. `names` has the peer's word for each built-in."""

    def __init__(self, text, supplement):
        self.supplement = supplement
        self.supplied = {name.upper() for name in re.findall(r"^\(def\w+ u-(\S+)", supplement, re.M)}
        items = parse(text)
        *self.doublets, self.call = zip(items[::2], items[1::2])
        given = lambda name: [args for function, args in self.doublets if function == name]
        self.functions = {name: body for args in given("DEFINE") for name, body in args[0]
                          if name not in self.supplied}
        self.arrays = {array[0]: array[1] for args in given("ARRAY") for array in args[0]}

    def program(self):
        lines = self.prelude()
        lines += [self.definition(name, *function[1:]) for name, function in self.functions.items()]
        for function, args in self.doublets:
            if function == "DEFLIST" and args[1] != "FEXPR":
                lines.append(self.form([function] + [["QUOTE", arg] for arg in args]))
            elif function == "CSET":
                lines.append(self.form(["SETQ", args[0], ["QUOTE", args[1]]]))
        function, args = self.call
        lines += self.ending(self.form([function] + [["QUOTE", arg] for arg in args]))
        return "\n".join(map(show, lines)) + "\n"

    def forms(self, forms):
        return [self.form(form) for form in forms]

    def builtin(self, name):
        if name in self.functions or name in self.supplied:
            return "u-" + name.lower()
        return name.lower() if re.fullmatch("C[AD]+R", name) else self.names.get(name)

    def form(self, x):
        if isinstance(x, str):
            return "V-" + x if is_variable(x) else "NIL" if x == "F" else self.constant(x)
        head, args = x[0], x[1:]
        if isinstance(head, list):
            return self.let(self.forms(head[1]), self.forms(args), [self.form(head[2])])
        if head == "QUOTE":
            return "'" + self.constant(show(args[0]))
        if head == "COND":
            return ["cond"] + [self.forms(clause) for clause in args]
        if head in ("MAP", "MAPLIST"):
            return [self.names[head], self.function(args[1], True), self.form(args[0])]
        if head == "SASSOC":
            return ["or", [self.names[head]] + self.forms(args[:2]), self.form([args[2][1]])]
        if head in self.arrays:
            return self.element(head, args)
        return self.special(head, args) or self.application(head, args)


class CommonLisp(Peer):
    """A variable is special only if some function uses it free."""

    names = dict(PLUS="+", DIFFERENCE="-", MINUS="-", TIMES="*", REMAINDER="rem", ADD1="1+", SUB1="1-",
                 QUOTIENT="quotient", LESSP="<", GREATERP=">", CSETQ="setq", MAP="mapl", SASSOC="assoc",
                 DEFLIST="deflist", **{name: name.lower() for name in """CONS ATOM LIST LENGTH NOT NULL AND
                 OR SETQ EQ EQUAL ZEROP MINUSP NUMBERP MAX MIN APPEND NCONC REVERSE RPLACA RPLACD GET REMPROP
                 SUBLIS PROG2 RETURN MAPLIST""".split()})

    def prelude(self):
        free = set().union(*(free_variables(body, set()) for body in self.functions.values()))
        return ["(declaim (inline quotient))",
                "(defun quotient (x y) (if (and (integerp x) (integerp y)) (values (truncate x y)) (/ x y)))",
                "(defun deflist (l i) (mapcar (lambda (p) (setf (get (car p) i) (cadr p)) (car p)) l))",
                self.supplement,
                *(["defvar", "V-" + name] for name in sorted(free)),
                *(["defvar", "A-" + name, ["make-array", "'" + show(size), ":initial-element", "NIL"]]
                  for name, size in self.arrays.items())]

    def definition(self, name, parameters, body):
        return ["defun", self.builtin(name), self.forms(parameters), self.form(body)]

    def ending(self, call):
        """The processor seconds of the call alone, and then its value."""
        return [["defun", "run", [], call],
                "(let* ((start (get-internal-run-time)) (answer (run)))"
                " (print (float (/ (- (get-internal-run-time) start) internal-time-units-per-second)))"
                " (print answer))"]

    def constant(self, text):
        return re.sub(r"(\d\.\d+)(?:E(-?\d+))?", lambda float: f"{float[1]}d{float[2] or 0}", text)

    def let(self, names, values, body):
        return ["let", [list(pair) for pair in zip(names, values)]] + body

    def function(self, form, is_argument):
        return self.form(form)

    def element(self, name, args):
        is_store = args[0] == ["QUOTE", "SET"]
        subscripts = self.forms(args[2:] if is_store else args)
        place = ["svref" if len(subscripts) == 1 else "aref", "A-" + name] + subscripts
        return ["setf", place, self.form(args[1])] if is_store else place

    def special(self, head, args):
        if head == "FUNCTION":
            function = args[0]
            if isinstance(function, str):
                return "#'" + self.builtin(function)
            return ["lambda", self.forms(function[1]), self.form(function[2])]
        if head == "PROG":
            statement = lambda it: "L-" + it if isinstance(it, str) else self.form(it)
            return ["prog", self.forms(args[0])] + [statement(it) for it in args[1:]]
        if head == "GO":
            return ["go", "L-" + args[0]]
        if head == "SELECT":
            cases = [[key, self.form(value)] for key, value in args[1:-1]]
            return ["case", self.form(args[0])] + cases + [["t", self.form(args[-1])]]
        if head == "MEMBER":
            return ["member"] + self.forms(args) + [":test", "#'equal"]

    def application(self, head, args):
        name = self.builtin(head)
        return ([name] if name else ["funcall", self.form(head)]) + self.forms(args)


class PicoLisp(Peer):
    """It binds dynamically and makes no closure, which is enough for a function that is passed down."""

    names = dict(PLUS="+", DIFFERENCE="-", MINUS="-", TIMES="*", REMAINDER="%", ADD1="inc", SUB1="dec",
                 QUOTIENT="/", LESSP="<", GREATERP=">", ZEROP="=0", MINUSP="lt0", NUMBERP="num?", EQ="==",
                 EQUAL="=", NULL="not", CSETQ="setq", SASSOC="asoq", DEFLIST="deflist", SUBLIS="sublis",
                 REMPROP="remprop", RPLACA="set", RPLACD="con", **{name: name.lower() for name in """CONS ATOM
                 LIST LENGTH NOT AND OR SETQ MAX MIN APPEND REVERSE GET MEMBER PROG2 MAP MAPLIST""".split()})

    def prelude(self):
        if self.arrays:
            raise Inexpressible("arrays")
        if self.supplement:
            raise Inexpressible("what the supplement says")
        return ["(de deflist (L I) (mapcar '((P) (put (car P) I (cadr P)) (car P)) L))",
                "(de remprop (S I) (put S I NIL))",
                "(de sublis (A X) (cond ((pair X) (cons (sublis A (car X)) (sublis A (cdr X))))"
                " ((asoq X A) (cdr @)) (T X)))"]

    def definition(self, name, parameters, body):
        return ["de", self.builtin(name), self.forms(parameters), self.form(body)]

    def ending(self, call):
        return [["println", call], ["bye"]]

    def constant(self, text):
        if re.search(r"\d\.\d", text):
            raise Inexpressible("floats")
        return text

    def let(self, names, values, body):
        pairs = [word for pair in zip(names, values) for word in pair]
        return (["let", pairs] if pairs else ["prog"]) + body

    def function(self, form, is_argument):
        if form[0] != "FUNCTION":
            return self.form(form)
        function = form[1]
        if isinstance(function, str):
            return self.builtin(function)
        if not is_argument and free_variables(function, set()):
            raise Inexpressible("a FUNARG that outlives its variables")
        return "'" + show([self.forms(function[1]), self.form(function[2])])

    def special(self, head, args):
        if head == "FUNCTION":
            return self.function([head] + args, False)
        if head == "PROG":
            names = self.forms(args[0])
            return self.plain_loop(names, args[1:]) or self.state_machine(names, args[1:])

    def application(self, head, args):
        is_passed_down = head in self.functions
        return [self.builtin(head) or self.form(head)] + [self.function(arg, is_passed_down) for arg in args]

    def plain_loop(self, names, body):
        """Set-up, a label, statements of which any may be (COND (test (RETURN value))), and GO."""
        labels = [at for at, statement in enumerate(body) if isinstance(statement, str)]
        if len(labels) != 1 or body[-1] != ["GO", body[labels[0]]] or contains(body[:labels[0]], ["GO", "RETURN"]):
            return None
        loop = ["loop"]
        for statement in body[labels[0] + 1:-1]:
            if not contains(statement, ["GO", "RETURN"]):
                loop.append(self.form(statement))
            elif statement[0] == "COND" and all(clause[1][0] == "RETURN" for clause in statement[1:]):
                loop += [["T", self.form(test), self.form(leave[1])] for test, leave in statement[1:]]
            else:
                return None
        return self.let(names, ["NIL"] * len(names), self.forms(body[:labels[0]]) + [loop])

    def state_machine(self, names, body):
        """Any other PROG. `Next` is the number of the statement to go to, and T at the end."""
        labels = {label: str(at + 1) for at, label in enumerate(body) if isinstance(label, str)}

        def jumps(form):
            """A form that is true if it has set `Next`."""
            if not contains(form, ["GO", "RETURN"]):
                return ["nil", self.form(form)]
            if form[0] == "GO":
                return ["setq", "Next", labels[form[1]]]
            if form[0] == "RETURN":
                return ["setq", "Result", self.form(form[1]), "Next", "T"]
            if form[0] == "COND":
                return ["cond"] + [[self.form(test), jumps(then)] for test, then in form[1:]]
            raise Inexpressible("a GO within an argument")

        def block(rest):
            if not rest or isinstance(rest[0], str):
                return [["setq", "Next", labels[rest[0]] if rest else "T"]]
            if not contains(rest[0], ["GO", "RETURN"]):
                return [self.form(rest[0])] + block(rest[1:])
            return [["unless", jumps(rest[0])] + block(rest[1:])] if rest[0][0] == "COND" else [jumps(rest[0])]

        cases = [[number] + block(body[int(number):]) for number in labels.values()]
        loop = ["until", ["=T", "Next"], ["case", "Next"] + cases]
        names = names + ["Next", "Result"]
        return self.let(names, ["NIL"] * len(names), block(body) + [loop, "Result"])
