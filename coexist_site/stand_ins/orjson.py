"""The part of orjson that Coexist uses, from msgspec."""

from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any

import msgspec

OPT_SERIALIZE_NUMPY = OPT_PASSTHROUGH_DATACLASS = 0
Fragment, JSONDecodeError, loads = msgspec.Raw, msgspec.DecodeError, msgspec.json.decode


def dumps(value: Any, default: Callable[[Any], Any], option: int) -> bytes:
    def opened(item: Any) -> Any:
        """msgspec would write a record's fields itself, and never ask `default`."""
        if isinstance(item, dict):
            return {key: opened(each) for key, each in item.items()}
        if isinstance(item, list | tuple):
            return list(map(opened, item)) if item and is_dataclass(item[0]) else item
        return opened(default(item)) if is_dataclass(item) else item

    def plain(item: Any) -> Any:
        return str(item) if isinstance(item, str) else default(item)

    return msgspec.json.encode(opened(value), enc_hook=plain)
