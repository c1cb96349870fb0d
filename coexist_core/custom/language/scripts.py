"""A pasted script, sorted into its model and the lines around that."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from coexist_core.custom.language import code_shapes as code
from coexist_core.custom.language.code_shapes import WORD, Function, Item
from coexist_core.custom.language.mistakes import MistakeError
from coexist_core.custom.language.source import Source
from coexist_core.errors import quoted

_DESOLVE = ("y", "times", "func", "parms")
_SOLVERS = {
    "ode": (*_DESOLVE, "method"),
    "run": ("tmax", "tstep", "y", "parms"),
    **dict.fromkeys(("lsoda", "lsode", "lsodes", "vode", "radau", "rk", "rk4"), _DESOLVE),
    "odeint": ("func", "y", "times", "parms"),
    "solve_ivp": ("func", "times", "y", "method"),
    **dict.fromkeys(("ode45", "ode23", "ode113", "ode15s", "ode23s"), ("func", "times", "y")),
}
"""Each solver's first arguments, by the names that deSolve gives them."""
_SAME_ARGUMENT = {"fun": "func", "y0": "y", "state": "y", "args": "parms"}
_INTERVENTIONS = r"(events|root(?:fun|func)?|forcings|after|odes|delay|tweak|lags)\s*=|(dede)\s*\("
_HARMLESS = (
    r"(?:import|from)\s.*|(?:plt|axe?s?[0-9]*|fig|sns)[.\[].*|(?:library|require|install\.packages"
    r"|rm|set\.seed|par|\w*plot\w*|lines|matlines|points|abline|legend|title|text|grid|head|tail"
    r"|print|cat|summary|str|View|diagnostics|dev\.off|seq|np\.linspace|np\.arange|data\.frame"
    r"|as\.data\.frame|run|plane|newton|continue|[xy]label|[xy]lim|figure|disp)\s*\(.*"
)
"""What loads, draws or prints, and cannot change a model."""
_CONTROL = r"(?:if|for|while|repeat|assign|attach)\b"
_NUMBER = r"-?[0-9.][-+*/^()\s0-9.e]*(?:\[[-0-9.e, ]*\])?"
_TIMES = ("t", "time", "times", "Time", "_", "_t", "~")


@dataclass
class Script:
    model: Function = field(default_factory=lambda: Function([], []))
    solver: dict[str, Source] = field(default_factory=dict)
    """The arguments of the call that solves the model."""
    assignments: list[Item] = field(default_factory=list)
    """Outside the model's function."""
    others: list[Source] = field(default_factory=list)
    """Lines outside the model's function that assign nothing."""
    first_index: int = 1

    @property
    def roles(self) -> tuple[str, str, list[str]]:
        """The model's names for time, for the state, and for the parameters."""
        first, second, *rest = self.model.names or ("t", "")
        return (second, first, rest) if second in _TIMES else (first, second, rest)


def is_harmless(line: Source) -> bool:
    if re.match(_CONTROL, line.text):
        return False
    return bool(re.fullmatch(_HARMLESS, line.text, re.DOTALL) or _solver(line))


def _solver(line: Source) -> dict[str, Source]:
    found = re.search(rf"\b({'|'.join(_SOLVERS)})\s*\(", line.text)
    if not found:
        return {}
    rest = line[found.start() :]
    calls = (code.call(rest[: end.end()]) for end in re.finditer(r"\)", rest.text))
    arguments = next((arguments for name, arguments in calls if name), [])
    named = {_SAME_ARGUMENT.get(a.name.text, a.name.text): a.value for a in arguments if a.name}
    free = (name for name in _SOLVERS[found[1]] if name not in named)
    return named | dict(zip(free, (a.value for a in arguments if not a.name), strict=False))


def _the_solver(lines: list[Source]) -> dict[str, Source]:
    solver: dict[str, Source] = {}
    for line in lines:
        if found := re.search(rf"\b(?:{_INTERVENTIONS})", line.text):
            word = line.group(found, found.lastindex or 0)
            advice = f"{quoted(word.text)} changes the model as it runs, which cannot be done here."
            raise MistakeError(word.span, advice)
        new = _solver(line)
        deciding = (key for key in ("y", "func", "parms") if key in solver and key in new)
        if any(solver[key].text != new[key].text for key in deciding):
            raise MistakeError(line.span, "This solves another model or start. Keep one.", [""])
        solver |= new
    return solver


def _is_model(function: Function) -> bool:
    if len(function.names) < 2 or not function.body:
        return False
    return bool(set(function.names[:2]) & set(_TIMES) or code.vector(function.body[-1]))


def read(source: Source) -> Script:
    is_python = re.search(r"(?m)^\s*(def|import|from|return) |\blambda\s[^:\n]*:", source.text)
    is_r = re.search(r"<-|\bfunction\b", source.text)
    lines = [each for line in code.lines(code.with_braces(source)) for each in code.block(line)]
    script = Script(first_index=0 if is_python and not is_r else 1)
    statements = [Item.of(line) for line in lines]
    script.solver = _the_solver([s.whole for s in statements if not code.function(s.value)])
    solved = script.solver.get("func", Source())
    for statement in statements:
        function = code.function(statement.value)
        if function and _is_model(function) and solved.text in ("", statement.name.text):
            if script.model.body:
                advice = "This is a second model. Keep one of the two."
                raise MistakeError(statement.whole.span, advice, [""])
            script.model = function
        elif statement.name:
            script.assignments.append(statement)
        else:
            script.others.append(statement.value)
    if solved and not script.model.body and not re.fullmatch(WORD, solved.text):
        raise MistakeError(solved.span, "Define the model's function first, and name it here.")
    results = [line for line in script.others if re.match(r"(return|list)\b", line.text)]
    if len(results) == 1 and not script.model.body:
        script.others.remove(results[0])
        script.model = Function([], results)
    return script


def kept(
    around: list[Item], model: list[Item], said: Callable[[Item], list[Item]], arguments: list[str]
) -> list[Item]:
    """The lines around a model that may bear on it, as `said` words them. The rest are dropped.

    `arguments` are those of the model's function, if it has one.
    """
    own = {name for line in model for name in re.findall(WORD, line.name.text)}
    own |= {line.name.text.removeprefix("d").removesuffix("/dt") for line in model}
    results, names = _results(around), {line.name.text for line in around}
    dropped = [line for line in around if _only_shows(line, results, names, bool(arguments))]
    shown = code.all_words(dropped) - set(arguments[2:])
    # An unused number stays, since it may be a misspelling, or a start.
    spare = [a for a in dropped if re.fullmatch(_NUMBER, a.value.text) and a.name.text not in shown]
    gone = set(dropped) - set(spare)
    wording = {line: said(line) for line in around if line not in gone}
    while True:
        needed = code.all_words([*model, *(each for said in wording.values() for each in said)])
        more = [a for a in dropped if a not in wording and _assigned(a) & (needed - own)]
        if not more:
            return [each for line in around for each in wording.get(line, [])]
        wording |= {line: said(line) for line in more}


def _assigned(line: Item) -> set[str]:
    return code.words(line.name)


def _uses(source: Source, names: set[str]) -> bool:
    """Perhaps by an attribute, as sol.y uses sol."""
    return any({word, word.partition(".")[0]} & names for word in code.words(source))


def _is_element(name: Source) -> bool:
    return bool(re.search(r"\w[\[$]", name.text))


def _results(around: list[Item]) -> set[str]:
    """The names of solutions and plots, and of what is made from them."""
    results: set[str] = set()
    for line in around:
        if is_harmless(line.value) or (_uses(line.value, results) and not _is_element(line.name)):
            results |= _assigned(line)
    return results


def _only_shows(line: Item, results: set[str], names: set[str], has_function: bool) -> bool:
    """Whether a line can be dropped, unless the model uses a name that it assigns."""
    if is_harmless(line.value):
        return True
    if re.fullmatch(WORD, line.name.text):
        return has_function or code.call(line.value)[0] == "c"
    if line.name:
        return _uses(line.name, results)
    is_control = re.match(_CONTROL, line.value.text)
    if line.value.text in names or (_uses(line.value, results) and not is_control):
        return True
    if has_function:
        advice = f"{quoted(line.value.text)} may change the model. If not, take it out."
        raise MistakeError(line.value.span, advice, [""])
    return False
