"""What the engine asks of a cache. A server gives it Flask-Caching's."""

from typing import Any, Protocol


class Cache(Protocol):
    def get(self, key: str) -> Any: ...

    def has(self, key: str) -> bool: ...

    def set(self, key: str, value: bytes) -> object: ...

    def add(self, key: str, value: bytes, timeout: int) -> bool:
        """Atomic, so it serves as a lock. False only if the key is known to be there."""

    def delete(self, key: str) -> object: ...


class NoCache:
    """Keeps nothing, and needs no Flask."""

    def get(self, key: str) -> None: ...

    def has(self, key: str) -> bool:
        return False

    def set(self, key: str, value: bytes) -> None: ...

    def add(self, key: str, value: bytes, timeout: int) -> bool:
        return True

    def delete(self, key: str) -> None: ...
