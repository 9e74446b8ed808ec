"""The debouncing of work that each of a visitor's edits starts."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import AbstractAsyncContextManager, nullcontext
from typing import Any, Generic, TypeVar

from gearcad.findings import GearcadError

Result = TypeVar("Result")


class Debouncer(Generic[Result]):
    """A runner that works on one request at a time, and reports only on the latest request.

    It starts once no new request has come during a wait of `pause` seconds, and holds `slot` while it works. It then
    calls `show` with the result, or `fail` with the GearcadError.
    """

    def __init__(
        self,
        show: Callable[[Result], None],
        fail: Callable[[GearcadError], None],
        pause: float = 0,
        slot: AbstractAsyncContextManager[Any] | None = None,
    ) -> None:
        self._show, self._fail, self._pause, self._slot = show, fail, pause, slot or nullcontext()
        self._latest: Callable[[], Awaitable[Result]] | None = None
        self._task: asyncio.Task[None] | None = None

    def request(self, work: Callable[[], Awaitable[Result]] | None) -> None:
        """Replace any earlier request with this one. None cancels the earlier request."""
        self._latest = work
        if work and (self._task is None or self._task.done()):
            self._task = asyncio.create_task(self._run())

    async def _run(self) -> None:
        while work := self._latest:
            await asyncio.sleep(self._pause)
            async with self._slot:
                if work is not self._latest:
                    continue
                outcome: Result | GearcadError
                try:
                    outcome = await work()
                except GearcadError as error:
                    outcome = error
            if work is self._latest:
                self._latest = None
                if isinstance(outcome, GearcadError):
                    self._fail(outcome)
                else:
                    self._show(outcome)
