"""Names that say both what a parameter is and whose: lambda2, a12, alpha[1,3], Ar_intra."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from typing import NamedTuple

from coexist_core.field_data.reading.cells import name_key
from coexist_core.field_data.reading.roles import (
    LOG_OF_INVASION,
    is_filler,
    is_spread,
    species_keys,
)

_WORDS = {
    **dict.fromkeys(("lambda", "lambdas", "lam", "fecundity"), "lambda"),
    **dict.fromkeys(("germination", "germ"), "germination"),
    **dict.fromkeys(("survival", "surv"), "survival"),
    **dict.fromkeys(("intra", "intraspecific"), "alpha_ii"),
    **dict.fromkeys(("inter", "interspecific"), "alpha_ij"),
    **dict.fromkeys(("alpha", "alphas"), "alpha"),
    **dict.fromkeys(("igr", "grwr", "ldgr", "invasion"), "invasion"),
}
_LETTERS = {"a": "alpha", "g": "germination", "s": "survival", "r": "growth"}
_EXTRAS = {"k": "K", "theta": "exponent", "θ": "exponent"}
"""These may as well be a species or a dispersion, so they count only for one that has a λ or r."""
_OF_A_PAIR = ("alpha", "invasion")
_SUFFIX = re.compile(r"(.+)[_. ]([^\W_]+)")
_GLUED = re.compile(
    r"((?i:lambda|alpha|germ|surv|theta|igr|grwr|ldgr|invasion))([0-9]+|[ij]{1,2}|intra|inter|[A-Z][A-Za-z0-9]*)"
    r"|([agsrkKθ]|A(?=[0-9]{2}$))([0-9]+|[ij]{1,2})"
)


class Term(NamedTuple):
    role: str
    focal: str = ""
    """As the name has it. Empty for the focal species of the row."""
    other: str = ""
    """For an α, whose effect it is."""
    group: str = ""
    """The treatment that the name ends in, as in alpha_Poa_wet."""

    @property
    def names(self) -> tuple[str, str]:
        return self.focal, self.other


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKC", LOG_OF_INVASION.sub("", text[:200]))
    plain = plain.replace("λ", "lambda").replace("α", "alpha")
    plain = re.sub(r"^b_(?=.*_)|_Intercept$|(?i:seed[ _.]?(?=surv|germ))", "", plain)  # as in brms
    words = []
    for word in re.findall(r"[^\W_]+", plain):
        if word.casefold() not in _WORDS and (glued := _GLUED.fullmatch(word)):
            words += [(glued[1] or glued[3]).lower(), glued[2] or glued[4]]
        elif not is_filler(word.casefold()):
            words.append(word)
    return words


def _parts(text: str) -> tuple[str, list[str]] | None:
    """The role, and the words that are left to name species."""
    words = _words(text)
    if not words or any(is_spread(word.casefold()) for word in words):
        return None
    if roles := {_WORDS[word.casefold()] for word in words if word.casefold() in _WORDS}:
        if roles & {"alpha_ii", "alpha_ij"}:
            roles.discard("alpha")
        rest = [word for word in words if word.casefold() not in _WORDS]
        return (roles.pop(), rest) if len(roles) == 1 else None
    if words[0] in _LETTERS:
        return _LETTERS[words[0]], words[1:]
    if words[-1] in _LETTERS:
        return _LETTERS[words[-1]], words[:-1]
    if role := _EXTRAS.get(words[0].casefold()):
        return role, words[1:]
    return (role, words[:-1]) if (role := _EXTRAS.get(words[-1].casefold())) else None


def _alpha(words: list[str], known: Collection[str], rows_have_focal: bool) -> Term:
    whole = " ".join(words)
    if name_key(whole) in known:
        return Term("alpha", "", whole)
    halves = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(1, len(words))]
    if len(whole) == 2:
        halves = [(whole[0], whole[1])]
    for one, other in halves:
        places = re.fullmatch("[0-9]+ [0-9]+|[ij] [ij]", f"{one} {other}")
        if places or (name_key(one) in known and name_key(other) in known):
            return Term("alpha", one, other)
    if len(words) == 2 and not rows_have_focal:
        return Term("alpha", *words)
    return Term("alpha", "", whole)


def _whole_terms(texts: Iterable[str], focal_names: Collection[str]) -> dict[str, Term]:
    keys = {text: species_keys(name_key(text)) for text in dict.fromkeys(texts)}
    # The name of a focal species, alone or after "alpha", whatever letters and marks it has.
    effects = {
        text: Term("alpha", "", key)
        for text, ways in keys.items()
        for key in ways
        if key in focal_names and text not in _LETTERS
    }
    found = {text: parts for text in keys if text not in effects and (parts := _parts(text))}
    growing = [rest for role, rest in found.values() if role in ("lambda", "growth")]
    has_alpha = effects or any(role.startswith("alpha") for role, _ in found.values())
    found = {
        text: (role, rest)
        for text, (role, rest) in found.items()
        if (role not in _EXTRAS.values() or rest in growing)
        and not (role == "invasion" and has_alpha)
    }
    owners = [name_key(" ".join(rest)) for role, rest in found.values() if role not in _OF_A_PAIR]
    known = {*focal_names, *owners} - {""}
    has_focal = bool(focal_names) or "" in owners

    def term(role: str, rest: list[str]) -> Term:
        if role not in _OF_A_PAIR:
            return Term(role, " ".join(rest))
        names = _alpha(rest, known, has_focal).names
        # In alpha_Poa, Poa is the competitor. In igr_Poa, it is the invader.
        return Term(role, *(names if role == "alpha" else filter(None, names)))

    return effects | {text: term(*parts) for text, parts in found.items()}


def read_terms(texts: Iterable[str], focal_names: Collection[str] = ()) -> dict[str, Term]:
    """Those that are understood. `focal_names` are the keys of the rows' own species, if any.

    Where no λ, or no α, goes without one, a last word that is no species is a treatment.

    >>> [term[:3] for term in read_terms(["λ₂", "alpha[1,3]", "Ar_intra", "lp__"]).values()]
    [('lambda', '2', ''), ('alpha', '1', '3'), ('alpha_ii', 'Ar', '')]
    >>> read_terms(["alpha_Poa_wet"], ["poa"])
    {'alpha_Poa_wet': Term(role='alpha', focal='', other='poa', group='wet')}
    """
    texts = list(dict.fromkeys(texts))
    whole = _whole_terms(texts, focal_names)
    cuts = {text: cut for text in texts if focal_names and (cut := _SUFFIX.fullmatch(text))}
    stems = _whole_terms((cut[1] for cut in cuts.values()), focal_names)

    def is_own(term: Term | None) -> bool:
        return term is not None and not term.focal and name_key(term.other) in ("", *focal_names)

    bare = {term.role for term in whole.values() if is_own(term)}
    ends = {
        (stems[stem].role, end)
        for stem, end in (cut.groups() for cut in cuts.values())
        if is_own(stems.get(stem)) and stems[stem].role not in bare
        if stems[stem] != Term("alpha")
        if name_key(end) not in (*focal_names, "i", "j") and not is_filler(end.casefold())
    }
    groups = {end for role, end in ends if role in ("lambda", "growth")}
    groups = groups if len(groups) > 1 else set()
    # Poa_seeds is no α, unless a λ stands beside it.
    if any(parts and parts[0] not in _EXTRAS.values() for parts in map(_parts, [*stems, *whole])):
        groups |= {end for role, end in ends if role in ("alpha", "alpha_ii")}
    if any(
        term.role == "alpha" and term.focal and term.focal == term.other for term in whole.values()
    ):
        return whole
    return whole | {
        text: stems[cut[1]]._replace(group=cut[2])
        for text, cut in cuts.items()
        if cut[2] in groups and cut[1] in stems and not stems[cut[1]].focal
    }


def named_species(terms: Iterable[Term]) -> list[str]:
    """The keys of all that these terms name."""
    return list(dict.fromkeys(name_key(name) for term in terms for name in term.names if name))


def describe_pairs(terms: Collection[Term]) -> bool:
    """Whether they give α or K within each of two species or more, and between them."""
    within = {
        t.focal
        for t in terms
        if t.role in ("alpha_ii", "K") or (t.role, t.other) == ("alpha", t.focal)
    }
    between = any(t.role == "alpha_ij" or "" != t.other != t.focal for t in terms)
    invasions = [term for term in terms if term.role == "invasion"]
    return (between and len(within - {""}) > 1) or len(invasions) > 1
