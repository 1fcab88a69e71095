"""The proxy that the environment names for a service, if any."""

from urllib.request import getproxies, proxy_bypass

import click
import httpx


def proxy_for(url: httpx.URL) -> httpx.Proxy | None:
    """Left to itself, httpx prepares every proxy that is named, and fails on one that it would not use."""
    named = getproxies()
    address = named.get(url.scheme) or named.get("all")
    exempt = {entry.strip() for entry in named.get("no", "").split(",")}
    host = url.netloc.decode()
    if not address or exempt & {"*", url.host, f"{url.scheme}://{host}"} or proxy_bypass(host):
        return None
    try:
        return httpx.Proxy(address if "://" in address else f"http://{address}")
    except (ValueError, httpx.InvalidURL):
        # The address is not repeated, since it may hold a password.
        raise click.ClickException(
            f"The environment's proxy is no http://, https:// or socks5:// address. {proxy_remedy(url)}"
        ) from None


def transport_through(proxy: httpx.Proxy | None, url: httpx.URL) -> httpx.HTTPTransport:
    try:
        return httpx.HTTPTransport(proxy=proxy)
    except ImportError:
        raise click.ClickException(
            f"The environment names a SOCKS proxy, which needs `pip install socksio`. {proxy_remedy(url)}"
        ) from None


def proxy_remedy(url: httpx.URL) -> str:
    scheme = url.scheme if url.scheme in getproxies() else "all"
    return f"Check {scheme.upper()}_PROXY, or add {url.host} to NO_PROXY to call the service directly."
