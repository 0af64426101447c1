"""A real Dask scheduler and worker processes, on 127.0.0.1 alone, for tests and the benchmark."""

import json
import os
import subprocess
import sys
from pathlib import Path

# Some of Dask's defaults find a route by connecting to an outside address. None may be reached here.
_LOOPBACK_ONLY = """
import sys
def refuse_other_hosts(event, arguments):
    if event in ("socket.connect", "socket.bind") and isinstance(arguments[1], tuple):
        if arguments[1][0] != "127.0.0.1":
            raise SystemExit(f"refused {event} to {arguments[1]}")
sys.addaudithook(refuse_other_hosts)
"""

_SERVE = """
import asyncio, os, threading, distributed

def end_with_parent():
    sys.stdin.read()
    os._exit(0)

async def serve(kind, place):
    local = dict(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0")
    if kind == "scheduler":
        node = distributed.Scheduler(scheduler_file=place, **local)
    else:
        node = distributed.Worker(scheduler_file=place, nthreads=1, memory_limit=0, **local)
    async with node:
        print(flush=True)
        await node.finished()

threading.Thread(target=end_with_parent, daemon=True).start()
asyncio.run(serve(*sys.argv[1:]))
"""


class LocalCluster:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.scheduler = self._start("scheduler")
        self.workers: list[subprocess.Popen[bytes]] = []
        self._await([self.scheduler])
        self.address: str = json.loads((folder / "scheduler.json").read_text())["address"]

    def ensure_workers(self, count: int) -> None:
        self.workers.sort(key=lambda worker: worker.poll() is not None)
        while self.workers and (len(self.workers) > count or self.workers[-1].poll() is not None):
            _stop(self.workers.pop())
        new = [self._start("worker") for _ in range(count - len(self.workers))]
        self.workers += new
        self._await(new)

    def close(self) -> None:
        self.ensure_workers(0)
        _stop(self.scheduler)

    def _start(self, kind: str) -> subprocess.Popen[bytes]:
        """Workers run in another folder than the client, as they would on another machine."""
        with open(self._folder / "log", "ab") as log:
            return subprocess.Popen(
                [sys.executable, "-c", _LOOPBACK_ONLY + _SERVE, kind, "scheduler.json"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=self._folder,
                env={
                    **os.environ,
                    "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
                    "TMPDIR": str(self._folder),
                },
            )

    def _await(self, processes: list[subprocess.Popen[bytes]]) -> None:
        for process in processes:
            if not (process.stdout and process.stdout.readline()):
                raise RuntimeError("Dask did not start:\n" + (self._folder / "log").read_text())


def _stop(process: subprocess.Popen[bytes]) -> None:
    with process:
        process.kill()
