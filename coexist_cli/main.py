"""The command line's arguments. Each command imports what it needs only when it is run."""

import argparse
import codecs
import io
import os
import runpy
import sys
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path

import loky

from coexist_cli.field_arguments import add_communities, add_fit, add_pairs
from coexist_core import MODELS, InputError, __version__
from coexist_core.field_data.reading.questions import Question
from coexist_core.schema.fields import Parameter

_LOOK_ALIKES = str.maketrans("“”’–−×", '""\'--x')


def _whole(name: str, low: int, high: int) -> Callable[[str], int]:
    number = Parameter(name=name, label=name, default=low, low=low, high=high, whole=True)

    def read(text: str) -> int:
        try:
            return int(number.accept(text) or 0)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return read


def _serve(arguments: argparse.Namespace) -> None:
    from coexist_cli.serve import serve

    serve(arguments.host, arguments.port, arguments.workers, browser=not arguments.no_browser)


def _run(arguments: argparse.Namespace) -> bytes:
    from coexist_cli.run import run

    return run(arguments.analysis, arguments.link, csv=arguments.csv)


def _reproduce(arguments: argparse.Namespace) -> int:
    from coexist_cli.reproduce import reproduce

    return reproduce(arguments.paper, arguments.out, arguments.quick, arguments.address)


def _sweep(arguments: argparse.Namespace) -> int:
    from coexist_cli.sweep import sweep

    return sweep(
        arguments.analysis,
        arguments.link,
        arguments.vary,
        arguments.out,
        arguments.workers,
        arguments.scheduler,
    )


def _lessons(arguments: argparse.Namespace) -> int:
    from coexist_cli.lessons import check_lessons

    return check_lessons(arguments.folder)


def _site(arguments: argparse.Namespace) -> None:
    """Nothing imports that package, so it is run as a program."""
    sys.argv[1:] = filter(None, [arguments.folder, arguments.lessons])
    runpy.run_module("coexist_site", run_name="__main__")


def _figure(arguments: argparse.Namespace) -> None:
    from coexist.figures import save_figure

    save_figure(arguments.link, arguments.panel, arguments.out)


def _add_figure(figure: argparse.ArgumentParser) -> None:
    figure.add_argument("panel", metavar="PANEL", help="such as phase-plane or extinction-map")
    figure.add_argument("link", metavar="LINK", help="as for `coexist run`")
    figure.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="FILE",
        help="ending in .html; or, with the extra “images”, in .png, .svg or .pdf",
    )
    figure.set_defaults(command=_figure)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="coexist",
        description=(
            "See when two species can live together. With no command: serve, and open the browser."
        ),
    )
    parser.add_argument("--version", action="version", version=f"coexist {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    serve = commands.add_parser("serve", help="serve the dashboard and the API")
    serve.add_argument(
        "--host",
        default="127.0.0.1",
        help="address to listen on (default: %(default)s, this computer only)",
    )
    serve.add_argument(
        "--port", type=_whole("port", 0, 65535), help="default: 8050, or the next free one"
    )
    serve.add_argument(
        "--workers",
        type=_whole("workers", 1, 256),
        default=min(2, loky.cpu_count()),
        help="processes (default: 2, or 1 on one core)",
    )
    serve.add_argument("--no-browser", action="store_true", help="do not open the browser")
    serve.set_defaults(command=_serve)

    run = commands.add_parser(
        "run",
        help="print the API's answer, with no server and no work limit",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="\n\n".join(
            "\n".join(
                [
                    f"analyses of {model.id} ({model.path}):",
                    *(f"  {a.name:16}{a.summary}" for a in model.analyses),
                ]
            )
            for model in MODELS.values()
        ),
    )
    run.add_argument("analysis", metavar="ANALYSIS", help="one of those below")
    run.add_argument(
        "link", metavar="LINK", help="a link or its query, in quotes: '/?b1=0.75&sigma=0.5'"
    )
    run.add_argument("--csv", action="store_true", help="a tidy table instead of JSON")
    run.set_defaults(command=_run)

    reproduce = commands.add_parser(
        "reproduce", help="write the papers' figures as a report, and check them"
    )
    reproduce.add_argument(
        "paper", nargs="?", metavar="PAPER", help="schreiber, yenni or aubier (default: all)"
    )
    reproduce.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="DIR",
        help="the folder for report.html and the CSVs",
    )
    reproduce.add_argument(
        "--quick", action="store_true", help="fewer runs and coarser maps; the checks stay the same"
    )
    reproduce.add_argument(
        "--address", default="http://127.0.0.1:8050", help="the server that the report's links open"
    )
    reproduce.set_defaults(command=_reproduce)

    sweep = commands.add_parser("sweep", help="run an analysis over a grid of parameters, to a CSV")
    sweep.add_argument("analysis", metavar="ANALYSIS", help="as for `coexist run`")
    sweep.add_argument("link", metavar="LINK", help="the model, and the values that do not vary")
    sweep.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="NAME=VALUES",
        help="b=0:1:11, s=0.01:100:5:log or r=-0.5,0,0.5; once for each parameter",
    )
    sweep.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="FILE",
        help="the CSV; the same command resumes it",
    )
    where = sweep.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=_whole("workers", 1, 1024), help="processes (default: every core)"
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="a Dask scheduler, such as tcp://127.0.0.1:8786"
    )
    sweep.set_defaults(command=_sweep)

    add_pairs(commands.add_parser("pairs", help="judge every pair in a table of field estimates"))
    add_communities(
        commands.add_parser("communities", help="find the sets of species that can coexist")
    )
    _add_figure(commands.add_parser("figure", help="save one of a page's plots"))
    add_fit(commands.add_parser("fit", help="fit seed counts or counts over time, and judge"))

    lessons = commands.add_parser("lessons", help="check a folder of lessons against the engine")
    lessons.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="FOLDER",
        help="default: COEXIST_LESSONS, or else the built-in lessons",
    )
    lessons.set_defaults(command=_lessons)

    site = commands.add_parser("site", help="write the whole app as files for any static host")
    site.add_argument("folder", metavar="FOLDER", help="a new one, or that of an earlier export")
    site.add_argument("--lessons", metavar="DIR", help="a folder of your own lessons")
    site.set_defaults(command=_site)
    return parser


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """What stands for a letter that the terminal's code page lacks: alpha for α, and so on."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    name = unicodedata.name(letter, "").lower().replace("lamda", "lambda")
    plain = unicodedata.normalize("NFKD", letter.translate(_LOOK_ALIKES)).encode("ascii", "ignore")
    return name.split()[-1] if name.startswith("greek") else plain.decode() or "?", error.start + 1


def main(argv: Sequence[str] | None = None) -> int:
    codecs.register_error("spell-out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell-out")
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    arguments = _parser().parse_args(words)
    try:
        answer = arguments.command(arguments)
        if not isinstance(answer, bytes):
            return int(answer or 0)
        sys.stdout.buffer.write(answer)
        sys.stdout.flush()
        return 0
    except InputError as error:
        message = error.with_flags if isinstance(error, Question) else error
        print(f"coexist: {message}", file=sys.stderr)
        return 2
    except MemoryError:
        print(
            "coexist: this needs more memory than the computer has. Lower years or size.",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants. This stops a second error at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(f"coexist: {error}", file=sys.stderr)
        return 1
