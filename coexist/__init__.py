"""Coexist for notebooks: all the public names of `coexist_core`, and its pages' figures."""

import coexist_core
from coexist.figures import data_figures, figure
from coexist_core import *  # noqa: F403

__all__ = ["data_figures", "figure"]
__all__ += coexist_core.__all__
