"""What all benchmarks of a run share, and the tools that they measure with."""
import contextlib
import functools
import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Iterator, NamedTuple

from bench import words
from harness.program import PROGRAM, TOKEN, Service, environment, eventually, free_port, is_listening, write_files

# The server has the first core, and the load the last.
CORES = sorted(os.sched_getaffinity(0))
SERVER_CORE = ["taskset", "-c", str(CORES[0])]
LOAD_CORE = ["taskset", "-c", str(CORES[-1])]


class Load(NamedTuple):
    rate: float
    p99: float
    response_size: float


@dataclass
class Setting:
    folder: Path
    policies: Path
    lgrs: list[Path]
    rounds: int
    seconds: int

    @functools.cached_property
    def checks(self) -> list[words.Check]:
        return words.half_refused(self.policies)

    def lines(self, name: str, lines: Iterable[str]) -> Path:
        with open(self.folder / name, "w") as file:
            file.writelines(line + "\n" for line in lines)
        return self.folder / name

    def bodies(self, name: str, bodies: Iterable[object]) -> Path:
        return self.lines(name, (json.dumps(body, separators=(",", ":")) for body in bodies))

    def lgr_zone(self, *zones: str, folder: Path | None = None) -> dict[str, object]:
        tables = [{"tag": path.stem, "file": str(folder / path.name if folder else path)} for path in self.lgrs]
        return {"zones": zones, "ascii": "allow", "variants": {"mode": "table"}, "tables": tables}

    @functools.cached_property
    def lgr_policies(self) -> Path:
        return write_files(self.folder / "lgr", {"lgr.json": self.lgr_zone("z0.test")})

    def engine_rates(self, *works: tuple[object, list[words.Check]]) -> list[list[float]]:
        """Names a second for each work, by round."""
        files = [
            self.lines(f"work{i}", (f"{check['name']}\t{check['tag']}" for check in checks))
            for i, (_, checks) in enumerate(works)
        ]
        output = subprocess.check_output(
            [
                *SERVER_CORE,
                f"{PROGRAM}_bench",
                str(2 * self.rounds - 1),
                *(f"{kind}:{file}" for (kind, _), file in zip(works, files)),
            ],
            text=True,
        )
        return [[1e9 / float(cell) for cell in column] for column in zip(*map(str.split, output.splitlines()))]

    def wrk(
        self, port: int, lines: Path, path: str = "/v1/check", *more: str, connections: int = 64, scheme: str = "http"
    ) -> Load:
        """The arguments are those of load.lua."""
        load = ["-t1", f"-c{connections}", f"-d{self.seconds}s", "-s", str(Path(__file__).with_name("load.lua"))]
        command = [*LOAD_CORE, "wrk", *load, f"{scheme}://127.0.0.1:{port}", "--", str(lines), path, *more]
        output = subprocess.check_output(command, text=True, env=environment(IDNGATE_TOKEN=TOKEN))
        rate, p99, size, failed = map(float, output.splitlines()[-1].split())
        assert failed == 0, output
        return Load(rate, p99, size)

    @contextlib.contextmanager
    def nginx(self, body_size: int) -> Iterator[int]:
        """The port of one worker that answers with a constant."""
        port = free_port()
        config = self.lines(
            "nginx.conf",
            [
                f"daemon off; master_process off; pid {self.folder}/nginx.pid; events {{ worker_connections 1024; }}",
                "http { access_log off; server_tokens off; keepalive_requests 1000000000;",
                "default_type application/json;",
                *(
                    f"{kind}_temp_path {self.folder}/nginx;"
                    for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                ),
                f"server {{ listen 127.0.0.1:{port}; location / {{ return 200 '{'x' * body_size}'; }} }} }}",
            ],
        )
        with subprocess.Popen([*SERVER_CORE, "/usr/sbin/nginx", "-e", "stderr", "-c", str(config)]) as server:
            try:
                eventually(lambda: is_listening(port))
                yield port
            finally:
                server.terminate()

    def timed(self, *command: object) -> tuple[float, float]:
        """The milliseconds and the peak MiB of a command whose output is dropped."""
        peak = self.folder / "peak"
        start = time.perf_counter()
        done = subprocess.run(
            ["/usr/bin/time", "-qf", "%M", "-o", str(peak), *map(str, command)],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env=environment(LC_ALL="C.UTF-8"),
        )
        elapsed = time.perf_counter() - start
        # 1 only says that idngate refused a name.
        assert done.returncode <= (command[0] == PROGRAM), done.stderr
        return 1000 * elapsed, int(peak.read_text()) / 1024


def on_one_core(policies: Path, *flags: object) -> Service:
    return Service("--policies", policies, "--idle-timeout", 3600, *flags, prefix=SERVER_CORE)
