from typing import Any

from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError


def _with_fallback(name: str) -> Any:
    def method(self: "BrokerCache", *args: Any, **kwargs: Any) -> Any:
        try:
            return getattr(RedisCache, name)(self, *args, **kwargs)
        except RedisError:
            return getattr(self.fallback, name)(*args, **kwargs)

    return method


class BrokerCache(RedisCache):
    """Shared through the broker. While that is down each process keeps its own, so sign-in works and is throttled."""

    def __init__(self, server: str, params: dict[str, Any]) -> None:
        super().__init__(server, params | {"OPTIONS": {"socket_connect_timeout": 1, "socket_timeout": 2}})
        self.fallback = LocMemCache("broker-fallback", params)

    add = _with_fallback("add")
    clear = _with_fallback("clear")
    delete = _with_fallback("delete")
    get = _with_fallback("get")
    get_many = _with_fallback("get_many")
    has_key = _with_fallback("has_key")
    incr = _with_fallback("incr")
    set = _with_fallback("set")
    touch = _with_fallback("touch")
