"""The Share dialog and the controls of projector mode."""

import io
from collections.abc import Sequence

import segno

from coexist_core import InputError
from coexist_core.analyses.model import Model
from coexist_core.schema.fields import Choice
from coexist_core.schema.sharing import NAMES
from layouts.frame.controls import button, control, switches
from layouts.view import Markup, el


def qr_code(text: str) -> bytes:
    """An SVG, black on white in either theme, since not every camera reads the reverse."""
    try:
        code = segno.make_qr(text, error="l", encoding="utf-8")
    except segno.DataOverflowError:
        raise InputError("This link is too long for a QR code.") from None
    picture = io.BytesIO()
    code.save(picture, kind="svg", light="#fff", omitsize=True)
    return picture.getvalue()


def share_button() -> Markup:
    return button("Share", "share", aria_haspopup="dialog")


def _copyable(kind: str, label: str) -> Markup:
    return el(
        "div.copyable",
        el("label", label, el("textarea", rows=3, readOnly=True, data_shared=kind)),
        el("button.button", "Copy", type="button", data_copy=kind, aria_label=f"Copy: {label}"),
    )


def link_options(model: Model, names: Sequence[str]) -> list[Markup]:
    """What a teacher can put in a link. `names` are the page's controls."""
    fields = model.schema.fields
    groups: dict[str, list[Markup]] = {
        "Name the species": [control(name) for name in NAMES if name.name in fields],
        "Show these panels": [switches(fields["panels"])],
        "Lock these controls": [switches(fields["lock"], names), button("Lock all", "lock-all")],
    }
    return [el("fieldset", el("legend", title), *parts) for title, parts in groups.items() if parts]


def share_dialog(options: Sequence[Markup] = ()) -> Markup:
    code = el(
        "button.qr",
        el("img", alt="QR code of the link"),
        el("span", "Press to enlarge"),
        el("b"),
        type="button",
        aria_pressed="false",
    )
    ways = el(
        "div.ways",
        el("div.code", code, el("p.problem", role="status")),
        el(
            "div",
            _copyable("link", "Link"),
            _copyable("frame", "For a course page"),
            el("p.copied", role="status"),
            el(
                "p.local",
                "Only this computer can open this address. For a class, start Coexist with "
                "“coexist serve --host 0.0.0.0”, and open it by this computer's name or network "
                "address.",
                hidden=True,
            ),
        ),
    )
    return el(
        "dialog.share",
        el("header", el("h2", "Share"), button("Close", "close", icon="close")),
        ways,
        el("div.options", *options) if options else None,
        aria_label="Share",
    )


def projector_bar(model: Model, names: Sequence[str]) -> Markup:
    """`names` are the page's controls."""
    panel, play = model.schema.field("projector"), model.schema.field("play")
    assert isinstance(panel, Choice)
    assert isinstance(play, Choice)
    return el(
        "div.projector-bar",
        control(panel, groups={"Panels": [name for name in panel.options if name != "off"]}),
        control(play, groups={"Sliders": [name for name in names if name in play.options]}),
        button("Play the sweep", "sweep", icon="play"),
    )
