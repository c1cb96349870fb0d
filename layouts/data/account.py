"""How the files were read, with the controls that correct it."""

from collections.abc import Mapping

from coexist_core.field_data.reading.accounts import Account, Reading
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.roles import OF_A_SPECIES, ROLES
from coexist_core.field_data.reading.tables import Table
from coexist_core.files.decoding import CODE_PAGES
from coexist_core.schema.numerals import counted
from layouts.view import Markup, el, strong

_PREVIEW_ROWS = 3
_LONGEST_CELL = 22
_MOST_SHOWN = 250
"""Columns. Each has a list of roles, and draws may have a column for every α."""
_LEVELS = {str(level): f"{level}%" for level in (50, 68, 80, 89, 90, 95, 99)}
_DECIMALS = {"point": "Point: 1.250 is 1.25", "comma": "Comma: 1,250 is 1.25"}


def select(options: Mapping[str, str], chosen: str, **attributes: str) -> Markup:
    items = (
        el("option", text, value=value, **({"selected": ""} if value == chosen else {}))
        for value, text in options.items()
    )
    return el("select", *items, **attributes)


def tick(label: str, ticked: bool, **attributes: str) -> Markup:
    box = el("input", type="checkbox", **attributes, **({"checked": ""} if ticked else {}))
    return el("label", box, label)


def column_key(table: Table, column: int) -> str:
    """What the browser keeps a column's role under."""
    return f"{table.sheet.label}:#{column + 1}"


def short(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 1]}…"


def _whose(table: Table, column: int) -> Markup:
    return el(
        "input",
        type="text",
        value=table.whose.get(column, ""),
        placeholder="Species, if just one",
        data_choice="whose",
        data_key=column_key(table, column),
        data_role=table.roles[column],
        aria_label=f"Species of {table.column_name(column)} in {table.sheet.label}",
    )


def _preview(table: Table) -> Markup:
    label, roles = (
        table.sheet.label,
        table.roles[: min(_MOST_SHOWN, table.width)],
    )

    def cells(tag: str, texts: list[str], **attributes: str) -> list[Markup]:
        padded = [*texts, *[""] * len(roles)]
        return [
            el(f"{tag}.unused" if role == "ignore" else tag, short(text), **attributes)
            for role, text in zip(roles, padded, strict=False)
        ]

    choosers = (
        el(
            "td",
            select(
                ROLES,
                role,
                data_choice="columns",
                data_key=column_key(table, column),
                data_role=role,
                aria_label=f"Role of {table.column_name(column)} in {label}",
            ),
            _whose(table, column) if role in OF_A_SPECIES else None,
        )
        for column, role in enumerate(roles)
    )
    headings = [heading or "(no heading)" for heading in table.headings]
    head = el(
        "thead",
        el("tr", el("th", "Role", scope="row"), *choosers),
        el(
            "tr",
            el("th", f"Row {table.header_row}", scope="row"),
            *cells("th", headings, scope="col"),
        ),
    )
    body = (
        el("tr", el("th", f"Row {number}", scope="row"), *cells("td", texts))
        for number, texts in table.rows[:_PREVIEW_ROWS]
    )
    return el(
        "div.text",
        el("table", head, el("tbody", *body)),
        tabindex=0,
        role="group",
        aria_label=f"The first rows of {label}",
    )


def _sheet(account: Account, example: str | None) -> Markup:
    sheet, table = account.sheet, account.table
    size = f" It has {counted(len(table.rows), 'row')}." if table else ""
    if table and len(table.roles) > _MOST_SHOWN:
        size += f" Its first {_MOST_SHOWN} columns are shown."
    use = tick("Use this sheet", not account.skipped, data_choice="skip", data_key=sheet.label)
    return el(
        "div.account",
        el("h3", sheet.label),
        el("div.switches", use) if sheet.optional else None,
        el("p", account.summary + size),
        el("p", strong("Check: "), example) if example else None,
        _preview(table) if table else None,
    )


def draw_reading(reading: Reading, choices: Choices) -> Markup | None:
    asked = reading.problem.names if reading.problem else ()
    guessed = any(account.sheet.doubt for account in reading.accounts)
    if not reading.accounts and "encoding" not in asked:
        return None
    automatic = {"": "As the file suggests"}
    controls = [
        None
        if reading.is_raw and not choices.swap
        else el(
            "div.switches", tick("Swap focal and competitor", choices.swap, data_choice="swap")
        ),
        el(
            "label",
            "Decimal mark ",
            select(automatic | _DECIMALS, choices.decimal or "", data_choice="decimal"),
        ),
    ]
    if guessed or choices.encoding or "encoding" in asked:
        chooser = select(automatic | CODE_PAGES, choices.encoding or "", data_choice="encoding")
        controls.append(el("label", "Encoding ", chooser))
    if any(account.table and account.table.having("lower") for account in reading.accounts):
        level = f"{choices.level:g}" if choices.level else ""
        controls.append(
            el("label", "Intervals are ", select(automatic | _LEVELS, level, data_choice="level"))
        )
    if choices != Choices():
        controls.append(
            el("button.button", "Undo my corrections", type="button", data_action="undo")
        )
    examples = reading.estimates.examples
    return el(
        "div",
        el(
            "p.advice",
            None
            if reading.is_raw
            else "Each α is the effect of a competitor on the focal species. ",
            "If a column has the wrong role, change it above the column.",
        ),
        el("div.corrections", *controls),
        *(_sheet(account, examples.get(account.sheet.label)) for account in reading.accounts),
    )
