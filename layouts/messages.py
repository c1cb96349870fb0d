"""The engine's messages, in the names that are on the screen."""

import re

from coexist_core.schema.scenario import Schema

_NAME_OR_QUOTATION = re.compile(r"“[^”]*”|[^\W\d]\w+")
_FLAG = re.compile(r" \(--[a-z-]+\)")


def on_screen(error: Exception, schema: Schema) -> str:
    """With each control's symbol or label for its key in a link. Quoted text stays as it is."""

    def rename(word: re.Match[str]) -> str:
        field = schema.fields.get(word[0])
        # A key such as “runs” may be there as an ordinary word.
        if not field or (field.name.isalpha() and not (field.symbol or word.start() == 0)):
            return word[0]
        return field.symbol or f"“{field.label}”"

    is_about_typed_text = getattr(error, "place", None)
    return str(error) if is_about_typed_text else _NAME_OR_QUOTATION.sub(rename, str(error))


def without_flags(text: str) -> str:
    """A warning may give the command's flag in brackets, after the name of the page's control."""
    return _FLAG.sub("", text)
