"""Keeps addresses that users and manifests name from reaching the site's own network."""

import socket
from collections.abc import Iterable
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

import httpcore
import httpx
from django.conf import settings
from django.utils.translation import gettext as _

from fudeato_ocr.errors import InputError

_NAT64 = ip_network("64:ff9b::/96")
_GLOBAL_UNICAST = ip_network("2000::/3")


class RefusedAddressError(InputError):
    pass


class GuardedTransport(httpx.HTTPTransport):
    def __init__(self, connections: int) -> None:
        super().__init__()
        # httpx has no argument for the network backend of its pool.
        self._pool = httpcore.ConnectionPool(
            httpx.create_ssl_context(), max_connections=connections, network_backend=_GuardedBackend()
        )


def is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv6Address):
        embedded = IPv4Address(address.packed[-4:]) if address in _NAT64 else address.ipv4_mapped or address.sixtofour
        return is_public(embedded) if embedded else address.is_global and address in _GLOBAL_UNICAST
    return address.is_global and not address.is_multicast


def resolve(host: str, port: int) -> list[str]:
    return list(dict.fromkeys(str(found[4][0]) for found in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)))


class _GuardedBackend(httpcore.SyncBackend):
    """Connects to the very address that it checked, so a name cannot change its answer in between."""

    def connect_tcp(
        self,
        host: str,
        port: int,
        timeout: float | None = None,
        local_address: str | None = None,
        socket_options: Iterable[httpcore.SOCKET_OPTION] | None = None,
    ) -> httpcore.NetworkStream:
        *others, last = _permitted_addresses(host, port)
        for address in others:
            with suppress(httpcore.ConnectError, httpcore.ConnectTimeout):
                return super().connect_tcp(address, port, timeout, local_address, socket_options)
        return super().connect_tcp(last, port, timeout, local_address, socket_options)


def _permitted_addresses(host: str, port: int) -> list[str]:
    try:
        addresses = resolve(host, port)
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == socket.EAI_AGAIN:
            raise httpcore.ConnectError(str(error)) from error
        raise RefusedAddressError(_("No server is called %(host)s.") % {"host": host}) from error
    allowed = {name.lower() for name in settings.FETCH_ALLOWED_HOSTS}
    if allowed.isdisjoint({host.lower(), f"{host.lower()}:{port}"}) and not all(
        map(is_public, map(ip_address, addresses))
    ):
        message = _("%(host)s is a private or loopback address. The operator can allow it in %(setting)s.")
        raise RefusedAddressError(message % {"host": host, "setting": "FUDEATO_FETCH_ALLOWED_HOSTS"})
    return addresses
