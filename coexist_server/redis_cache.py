"""A Flask-Caching backend on Redis, which replicas share.

Flask-Caching's own Redis backend unpickles, lets failures through, and does not set a key and its
expiry in one step.
"""

from typing import Any

import redis
from flask import Flask
from redis.backoff import NoBackoff
from redis.retry import Retry

from coexist_core import InputError
from coexist_server.safe_cache import SafeCache

_PREFIX = "coexist:"
_TIMEOUT = 0.5
_KEEP = 7 * 24 * 3600
"""Seconds. Even a Redis with no memory limit drops the results of old versions in the end."""


class RedisCache(SafeCache):
    def __init__(self, url: str, limit: int) -> None:
        super().__init__("Redis", limit)
        try:
            self._redis: Any = redis.Redis.from_url(
                url,
                # The newer protocol would need Redis 6, and has nothing that a cache uses.
                protocol=2,
                socket_timeout=_TIMEOUT,
                socket_connect_timeout=_TIMEOUT,
                # Once more on a connection that Redis has closed, but never after a time-out.
                retry=Retry(NoBackoff(), 1, (redis.ConnectionError,)),
            )
        except ValueError:
            # The address is not quoted, since it may hold a password.
            raise InputError(
                "COEXIST_REDIS_URL must be an address such as redis://HOST:6379/0, "
                "or start with rediss:// or unix://.",
                "COEXIST_REDIS_URL",
            ) from None

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> "RedisCache":
        return cls(config["CACHE_REDIS_URL"], config["CACHE_BYTES"])

    def _read(self, key: str) -> bytes | None:
        value = self._redis.get(_PREFIX + key)
        return value if isinstance(value, bytes) else None

    def _holds(self, key: str) -> bool:
        return bool(self._redis.exists(_PREFIX + key))

    def _write(self, key: str, value: bytes) -> bool:
        return bool(self._redis.set(_PREFIX + key, value, ex=_KEEP))

    def _claim(self, key: str, value: bytes, seconds: int) -> bool:
        return bool(self._redis.set(_PREFIX + key, value, ex=seconds, nx=True))

    def _remove(self, key: str) -> bool:
        return bool(self._redis.delete(_PREFIX + key))
