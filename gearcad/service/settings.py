"""The settings of the service: where it listens, who may use it, and its limits."""

from __future__ import annotations

import ipaddress
import re
from dataclasses import dataclass, field
from pathlib import Path

from gearcad.designs.faults import shown
from gearcad.findings import bad_input

_HOST = re.compile(r"(?:\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<name>[a-z0-9_.-]+?)\.?)(?::[0-9]{1,5})?", re.ASCII)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of `gearcad serve`, with sizes in bytes and times in seconds.

    It raises InputError for a malformed token, host name or proxy address, and for settings that would let other
    machines use the service without a token.
    """

    data: Path = Path("gearcad-data")
    host: str = "127.0.0.1"
    port: int = 8000
    token: str | None = field(default=None, repr=False)
    allowed_hosts: tuple[str, ...] = ()
    """The further host names that the server answers to, such as the public name of a proxy."""
    proxies: tuple[str, ...] = ()
    """The addresses and networks whose X-Forwarded-For and X-Forwarded-Proto headers are trusted."""
    workers: int = 2
    """The number of builds that run at once."""
    quick_workers: int = 1
    """The number of quick requests of each kind (validate, analyze, search) that run at once."""
    low_priority: bool = True
    """Whether builds run at a lower priority than the machine's other processes."""
    time_limit: float = 600
    """The longest time that one build may run."""
    quick_time_limit: float = 60
    """The longest time that one validation, analysis, search or drawing may run."""
    memory_limit: int = 4_000_000_000
    """The largest resident memory of one worker."""
    body_limit: int = 1_000_000
    queue_limit: int = 100
    """The number of builds that may wait for a worker. Each kind of quick request has the same limit."""
    rate_limit: int = 6000
    """The number of requests that one address may make in a minute."""
    storage_limit: int = 10_000_000_000
    """The total size of the jobs and their results at which new jobs are refused."""
    keep: float = 24 * 3600
    """The time for which a job is kept after it has ended."""

    def __post_init__(self) -> None:
        if self.token is not None and not re.fullmatch(r"[!-~]{1,512}", self.token):
            raise bad_input("The token must be 1 to 512 ASCII letters, digits or signs, with no spaces.", "token")
        if self.token is None and not is_loopback(self.host):
            cause = f"Other machines could reach {shown(self.host)}, so it needs a token."
            raise bad_input(f"{cause} Set GEARCAD_TOKEN, or give --token, or leave --host out.", "token")
        for name in self.allowed_hosts:
            if host_name(name) is None:
                raise bad_input(f"--allow-host takes a name such as gears.example.com, not {shown(name)}.")
        for address in self.proxies:
            try:
                ipaddress.ip_network(address)
            except ValueError:
                raise bad_input(f"--proxy takes an IP address or network, not {shown(address)}.") from None


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def host_name(authority: str) -> str | None:
    """Return the name or address in a Host header, without its port. Return None if the header is malformed."""
    match = _HOST.fullmatch(authority.lower())
    return match and (match["ipv6"] or match["name"])
