"""Relays a command between idngate and the guard in your database. For psycopg 2 and 3, and PyMySQL."""
import json
import os
from http.client import HTTPConnection
from typing import Any, Callable

RETRIED = {"40001", "40P01", "1020", "1213"}  # A deadlock, or a snapshot that is too old.


def carry_out(gate: HTTPConnection, database: Any, command: dict[str, Any], write: Callable[[Any], object]) -> Any:
    """One transaction. On 1000, `write` gets the result and writes your rows. On an exception, answer 2400."""
    gate.timeout, headers = 5, {"Authorization": "Bearer " + os.environ.get("IDNGATE_TOKEN", "")}
    for tries_left in 4, 3, 2, 1, 0:
        try:
            text = json.dumps(command)
            while not text.startswith('{"code"'):
                gate.request("POST", "/v1/command", text.encode(), headers)
                with database.cursor() as cursor:
                    cursor.execute("CALL idngate_apply(%s)", [gate.getresponse().read().decode()])
                    text = cursor.fetchone()[0]
            if (result := json.loads(text))["code"] == 1000:
                write(result)
            database.commit()
            return result
        except Exception as error:
            gate.close()
            database.rollback()
            states = {getattr(error, "pgcode", 0), getattr(error, "sqlstate", 0), *map(str, error.args[:1])}
            if not tries_left or not (states & RETRIED or isinstance(error, ConnectionError)):
                raise
