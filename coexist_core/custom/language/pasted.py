"""A pasted deSolve or SciPy script, reworded as plain statements."""

import re
from collections.abc import Iterator

from coexist_core.custom.language import code_shapes as code
from coexist_core.custom.language import scripts
from coexist_core.custom.language.code_shapes import WORD, Item
from coexist_core.custom.language.mistakes import MistakeError
from coexist_core.custom.language.source import Source

_SIGNS_OF_CODE = (
    r"(?m)\b(?:function|with|list|library)\s*\(|\b(?:require|ode|seq|plot)\(|\breturn\b"
    r"|^\s*(?:def|import|from \S+ import) |= *lambda [\w, ]*:"
    rf"""|\bc\(\s*["']?{WORD}["']?\s*=|\w\[+["']|\w\$[^\W\d]"""
)
_ELEMENT = rf"""(?<![\w.])({WORD})(?:\[\s*(?:([0-9]+)|["']({WORD})["'])\s*\]|\$({WORD}))"""
_START_NAMES = r"(?i)[^\W\d]_?0|s|.*(state|ini|start).*"
_PARAMETER_NAMES = r"(?i)p|.*(par|arg|theta).*"


def is_code(source: Source) -> bool:
    return bool(re.search(_SIGNS_OF_CODE, source.text))


def _variable_of(rate: str) -> str:
    """The N of dN, dNdt, dN.dt, dN/dt, Ndot or N(t+1)."""
    forms = r"d_?([^\W\d_].*?)(?:[_./]?d[tT])?|(.+?)(?:_?dot|[(\[]t ?\+ ?1[)\]])"
    found = re.fullmatch(forms, rate)
    return (found[1] or found[2]) if found else ""


def _names(vector: list[Item]) -> set[str]:
    return {item.name.text for item in vector if item.name}


def _is_named(vector: list[Item]) -> bool:
    return bool(vector) and all(item.name for item in vector)


class _Translation:
    def __init__(self, script: scripts.Script) -> None:
        self.script, self.first = script, script.first_index
        self.time, self.state, self.parameters = script.roles
        self.outside = list(self._one_by_one(script.assignments))
        self.body = list(self._one_by_one([Item.of(line) for line in script.model.body[:-1]]))
        self.rates = self._rates() if script.model.body else []
        self.vectors = self._vectors()
        self.starts = self._starts()
        self.variables = self._variables()
        self.values = self._values()

    def _one_by_one(self, assignments: list[Item]) -> Iterator[Item]:
        """a, b = 1, 2 as two assignments, and N, P = y as N = y[0] and P = y[1]."""
        for each in assignments:
            names, values = code.vector(each.name), code.vector(each.value)
            if names and each.value.text in (self.state, *self.parameters):
                for i, name in enumerate(names, self.first):
                    yield Item(name.value, each.value + f"[{i}]")
            elif names and len(names) == len(values):
                yield from (Item(n.value, v.value) for n, v in zip(names, values, strict=True))
            else:
                yield each

    def _vectors(self) -> dict[str, list[Item]]:
        vectors: dict[str, list[Item]] = {}
        for each in self.outside:
            name, elements = each.name.text, code.vector(each.value)
            if name in vectors and not scripts.is_harmless(each.value):
                advice = f"{name} is set a second time. Keep one of the two."
                raise MistakeError(each.whole.span, advice, [""])
            if elements:
                vectors[name] = elements
        return vectors

    def _take(self, name: str) -> Item | None:
        """Remove the model's last assignment to this name."""
        home = self.body if self.script.model.arguments else self.outside
        found = [each for each in home if each.name.text == name]
        if len(found) > 1:
            raise MistakeError(found[1].name.span, f"{name} is defined twice. Keep one of the two.")
        if found:
            home.remove(found[0])
        return found[0] if found else None

    def _rates(self) -> list[Item]:
        """What the model's function returns, each with any name that it goes by."""
        result = code.unwrapped(Item.of(self.script.model.body[-1]).value)
        name, arguments = code.call(result)
        if name == "list" and arguments:
            # The rest of the list is extra output, unless the c() has been forgotten.
            forgot = all(not a.name and _variable_of(a.value.text) for a in arguments)
            result = result if forgot and len(arguments) > 1 else code.unwrapped(arguments[0].value)
        rates = code.vector(result) or [Item(Source(), result)]
        if len(rates) == 1:
            only = rates[0].value
            filled = [a.name for a in self.body if a.name.text.startswith(f"{only.text}[")]
            whole = next((a for a in self.body if a.name.text == only.text), None)
            if filled or (whole and code.vector(whole.value)):
                self._take(only.text)
                places = range(self.first, self.first + len(filled))
                elements = [Item(Source(), only + f"[{i}]") for i in places]
                rates = elements or code.vector(whole.value if whole else only)
        taken = [(rate, self._take(rate.value.text)) for rate in rates]
        return [assignment or rate for rate, assignment in taken]

    def _argument(self, role: str) -> list[Item]:
        """The vector that the solver is given."""
        given = self.script.solver[role]
        named = self.vectors.pop(given.text, None)
        self.outside = [a for a in self.outside if not (named and a.name.text == given.text)]
        is_missing = re.fullmatch(WORD, given.text) and given.text not in _names(self.outside)
        return named or code.vector(given) or ([Item(Source(), given)] if not is_missing else [])

    def _guess(self, names: list[str], what: str) -> list[Item]:
        """The vector that has a role, where no solver says which."""
        if len(names) > 1:
            second = next(a for a in self.outside if a.name.text == names[1])
            advice = f"Is it {names[0]} or {names[1]} that holds the {what}? Keep one."
            raise MistakeError(second.whole.span, advice, [""])
        self.outside = [a for a in self.outside if a.name.text not in names]
        return self.vectors.pop(names[0]) if names else []

    def _starts(self) -> list[Item]:
        if "y" in self.script.solver:
            return self._argument("y")
        lefts = {_variable_of(each.name.text) for each in self.rates or self.outside}
        by_elements = [n for n, v in self.vectors.items() if lefts & _names(v)]
        by_name = [n for n in self.vectors if n == self.state or re.fullmatch(_START_NAMES, n)]
        by_name = [name for name in by_name if len(self.vectors[name]) == len(self.rates)]
        return self._guess(by_elements or by_name, "starts")

    def _values(self) -> list[Item]:
        """The vector of parameters."""
        if "parms" in self.script.solver:
            values = self._argument("parms")
            if len(values) == 1 and not values[0].name:  # Perhaps SciPy's args=(p,)
                only = values[0].value
                if only.text in self.vectors:
                    self.outside = [a for a in self.outside if a.name.text != only.text]
                return self.vectors.pop(only.text, None) or code.vector(only) or values
            return values
        same = [name for name in self.vectors if name in self.parameters]
        alike = [name for name in self.vectors if re.fullmatch(_PARAMETER_NAMES, name)]
        is_indexed = any(f"{p}[" in a.value.text for a in self.body for p in self.parameters)
        return self._guess(same or alike or list(self.vectors) * is_indexed, "parameters")

    def _is_used_whole(self, vector: str) -> bool:
        whole = rf"(?<![\w.]){re.escape(vector)}(?![\w.\[$])"
        return bool(vector) and any(re.search(whole, a.value.text) for a in self.body + self.rates)

    def _variables(self) -> list[str]:
        """In the order of the rates."""
        if self.starts and self.rates and len(self.starts) != len(self.rates):
            advice = f"There are {len(self.starts)} starts, but {len(self.rates)} rates of change."
            raise MistakeError(self.starts[0].whole.span, advice)
        home = self.body if self.state else self.outside
        used = code.all_words([*home, *self.rates])
        by_rate = [_variable_of(rate.name.text) for rate in self.rates]
        by_start = [each.name.text for each in self.starts] or [""] * len(by_rate)
        if set(by_rate) == set(by_start):
            by_start = by_rate
        variables = []
        for i, rate in enumerate(self.rates):
            element = f"{self.state or 'y'}[{i + self.first}]"
            forms = [
                element,
                f"{self.state}[[{i + 1}]]",
                *([self.state] if len(by_rate) == 1 else []),
            ]
            unpacked = next((a.name.text for a in home if a.value.text in forms), "")
            is_used = bool({*by_rate, self.state} & used) and "[" not in by_rate[i]
            is_whole = len(by_rate) == 1 and self._is_used_whole(self.state)
            name = unpacked or self.state * is_whole or by_start[i] or by_rate[i] * is_used
            if not name and not any(element[:-2] in a.value.text for a in (*home, *self.rates)):
                advice = "Which variable is this the rate of? Name them, as in y0 <- c(N = 10)."
                raise MistakeError(rate.whole.span, advice)
            variables.append(name or element)
        for rate, meant, variable in zip(self.rates, by_rate, variables, strict=True):
            if meant != variable and meant in variables:
                advice = f"{rate.name.text} is returned in the place of {variable}. Mend the order."
                raise MistakeError(rate.name.span, advice)
        return variables

    def _element(self, found: re.Match[str]) -> str:
        """What y[1], parms["r"] or parms$r stands for."""
        vector, label = found[1], found[3] or found[4]
        if label:
            is_other = vector in _names(self.outside) - {
                *self.vectors,
                self.state,
                *self.parameters,
            }
            return found[0] if is_other else label
        at = int(found[2][:6]) - self.first
        if vector == (self.state or "y") and 0 <= at < len(self.variables):
            return self.variables[at]
        is_values = vector in self.parameters and len(self.parameters) == 1
        elements = self.values if is_values and self.values else self.vectors.get(vector, [])
        if 0 <= at < len(elements) and (is_values or elements[at].name):
            return (
                elements[at].name or elements[at].value.sub(r"(?s)^.*[-+*/].*", r"(\g<0>)")
            ).text
        return f"{vector}[{found[2]}]"

    def _check_indices(self, source: Source) -> None:
        count = len(self.variables)
        for found in re.finditer(_ELEMENT, source.text):
            is_state = found[1] == self.state and found[2]
            if is_state and not 0 <= int(found[2][:6]) - self.first < count:
                advice = f"{found[0]} has no rate of change. The function returns {count}."
                raise MistakeError(source.group(found).span, advice)

    def _left(self, variable: str) -> str:
        is_map = "iteration" in self.script.solver.get("method", Source()).text
        return f"{variable}(t+1)" if is_map else f"d{variable}/dt"

    def _reworded(self, source: Source) -> Source:
        lefts = zip(self.rates, map(self._left, self.variables), strict=True)
        meanings = {self.time: "t"} | {rate.name.text: f"({left})" for rate, left in lefts}
        source = source.sub(r"\[\[([^][]*)\]\]", r"[\1]").sub(r"(?<![\w.])([0-9]+)L\b", r"\1")
        self._check_indices(source)
        if self.state:
            total = f"({' + '.join(self.variables)})"
            source = source.sub(rf"(?<![\w.])(?:np\.)?sum\( *{re.escape(self.state)} *\)", total)
        source = source.sub(_ELEMENT, self._element)
        return source.sub(rf"(?<![\w.]){WORD}(?:\[[0-9]+\])?", lambda m: meanings.get(m[0], m[0]))

    def _said(self, item: Item) -> list[Item]:
        """An assignment as a statement; none if it only unpacks a name."""
        if function := code.function(item.value):
            if len(function.body) != 1:
                advice = f"Write {item.name.text} as one expression, with no lines of its own."
                raise MistakeError(item.name.span, advice)
            heading = item.name + f"({', '.join(function.names)})"
            return [Item(heading, self._reworded(code.unwrapped(function.body[0])))]
        elements = code.vector(item.value)
        if item.name and len(elements) > 1 and not _names(elements):
            if self._is_used_whole(item.name.text):
                advice = f"{item.name.text} must be one number. Write an equation for each species."
                raise MistakeError(item.value.span, advice)
            numbered = enumerate(elements, self.first)
            return [Item(item.name + f"[{i}]", self._reworded(e.value)) for i, e in numbered]
        value = self._reworded(item.value)
        is_unknown = any(value.match(rf"({re.escape(p)})\[[0-9]+\]") for p in self.parameters)
        if value.text == item.name.text or (is_unknown and not self.values):
            return []
        return [Item(item.name.sub(_ELEMENT, self._element), value)]

    def _model(self) -> list[Item]:
        lines = [
            Item((rate.name or rate.value).reworded(self._left(name)), self._reworded(rate.value))
            for rate, name in zip(self.rates, self.variables, strict=True)
        ]
        for each in self.body:
            if each.name or not scripts.is_harmless(each.value):
                lines += self._said(each)
        for line in lines:
            is_whole = self.state in code.words(line.value) - {
                *self.variables,
                *_names(self.values),
            }
            if is_whole and f"{self.state}[{self.first}]" not in self.variables:
                advice = f"Name each variable here. {self.state} cannot be used as a whole."
                raise MistakeError(line.value.span, advice)
        return lines

    def _given(self, used: set[str]) -> Iterator[Item]:
        """The values of the parameters."""
        yield from (each for each in self.values if each.name)
        by_place = [each.value for each in self.values if not each.name]
        if by_place and _names(self.values):
            raise MistakeError(by_place[0].span, "Give this a name and a value, as in r = 1.")
        in_body = code.all_words(self.body + self.rates)
        for i, name in enumerate(self.parameters):
            argument = self.script.model.arguments[i + 2]
            given = [*by_place[i:], self.script.solver.get(name), argument.name and argument.value]
            value = next(filter(None, given), None)
            # An unused argument stays, since the body may have misspelt it.
            is_spare = name not in in_body and not re.fullmatch(_PARAMETER_NAMES, name)
            if value and (name in used or is_spare) and name not in _names(self.values):
                if len(by_place) > len(self.parameters):
                    raise MistakeError(value.span, f"{name} must be one number, not several.")
                yield Item((argument.name or argument.value)[: len(name)], value)
        for name, vector in self.vectors.items():
            is_read = any(name in code.words(each.value) for each in (*self.body, *self.rates))
            if _is_named(vector) and (is_read or "parms" not in self.script.solver):
                yield from vector

    def _started(self) -> Iterator[Item]:
        by_name = not self.variables or _names(self.starts) == set(self.variables)
        for i, start in enumerate(self.starts):
            if by_name and not start.name:
                raise MistakeError(start.value.span, "Name each start, as in c(N = 10, P = 2).")
            name = start.name.text if by_name else self.variables[i]
            same = [a for a in self.outside if a.name.text == start.value.text == name]
            self.outside = [a for a in self.outside if a not in same]
            value = self._reworded((same or [start])[0].value)
            yield Item((start.name or start.value).reworded(f"{name}(0)"), value)

    def statements(self) -> list[Item]:
        lines = [*self._model(), *self._started()]
        helpers = [a.value for a in self.outside if code.function(a.value)]
        used = code.all_words(lines).union(*map(code.words, helpers))
        lines += [said for each in self._given(used) for said in self._said(each)]
        others = [Item(Source(), line) for line in self.script.others]
        around = [a for a in self.outside if not _is_named(self.vectors.get(a.name.text, []))]
        return lines + scripts.kept([*around, *others], lines, self._said, self.script.model.names)


def as_statements(source: Source) -> tuple[Source, bool]:
    """The statements, and whether they came from a model's function. Raises `MistakeError`."""
    script = scripts.read(source)
    lines = _Translation(script).statements()
    return sum((line.whole + ";" for line in lines), Source()), bool(script.model.body)
