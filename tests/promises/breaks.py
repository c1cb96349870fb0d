"""The recorded facts that were broken on purpose."""

from tests.promises.surface import read_default

BREAKS: dict[str, str] = {
    "/custom?threshold, by default 0.001": "add `threshold=0.001` to the link",
    "/custom?panels, by default ('phase-plane', 'regions', 'trajectories', 'bifurcation', "
    "'equilibria', 'equations')": "To keep a page as it was, list its `panels` in the link",
    "coexist pairs --b, by default 0.01": "To keep the old value, give `--b 0.01`",
}
"""Each fact as `test_offered.py` prints it, and the words of CHANGELOG.md that tell users.

The words must stand under a later release than any that recorded the fact. A default that is listed
here is free in links that leave it out, and in no others. Nothing stored can be listed.
"""


def moved_defaults(page):
    """The former value of each of a page's defaults that is listed."""
    listed = filter(None, map(read_default, BREAKS))
    return {name: value for path, name, value in listed if path == page}
