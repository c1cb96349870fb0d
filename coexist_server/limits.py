"""The refusal of work that would tie up a shared server."""

from coexist_core.analyses.analysis import Cost
from coexist_core.errors import TooMuchWorkError
from coexist_core.schema.numerals import brief
from coexist_server.settings import MEGABYTE, Settings


def out_of_time(settings: Settings) -> TooMuchWorkError:
    """For work that its estimate let through."""
    return TooMuchWorkError(
        f"This needs more than the server's limit of {brief(settings.max_seconds)} seconds of work "
        "a request. Ask for less, or use the command line (“coexist run”, “coexist pairs” or "
        "“coexist fit”), which has no limit."
    )


def check_cost(analysis: str, cost: Cost, settings: Settings, requests: int = 1) -> None:
    command = f"give this link to the command “coexist run {analysis}”, which has no limit"
    if cost.past_cap:
        raise TooMuchWorkError(f"The server's limit is {cost.past_cap}. For more, {command}.")
    if cost.steps > requests * settings.max_steps:
        needs, limit = (
            f"{brief(cost.steps, 2)} steps of work",
            f"{brief(settings.max_steps, 2)} a request",
        )
        limit += (
            f", and {brief(requests * settings.max_steps, 2)} for a panel" if requests > 1 else ""
        )
    elif cost.memory > settings.max_memory:
        needs = f"{brief(cost.memory / MEGABYTE)} MB of memory"
        limit = f"{brief(settings.max_memory / MEGABYTE)} MB"
    else:
        return
    raise TooMuchWorkError(
        f"This needs about {needs}, and the server's limit is {limit}. "
        f"Lower {cost.lower}, or {command}."
    )
