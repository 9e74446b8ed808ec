"""A worker, used without a server."""

import asyncio

import pytest

from gearcad.service.errors import ServiceError
from gearcad.service.worker_groups import Worker


def test_a_worker_that_cannot_load_fails_its_task_as_broken_and_not_as_slow():
    async def attempt():
        worker = Worker(["no_such_module"], 10**9)
        try:
            await worker.run(abs, [-1], time_limit=60)
        finally:
            await worker.stop()

    with pytest.raises(ServiceError) as raised:
        asyncio.run(attempt())
    assert raised.value.findings[0].code in ("internal", "crashed")
