"""Runs the hook for each two lines of its input: a command, and the statement that writes it."""
import importlib
import json
import sys
from http.client import HTTPConnection

from idngate_hook import carry_out
from make_keys import connect

gate, url, driver = sys.argv[1:]
database = connect(url) if driver == "pymysql" else importlib.import_module(driver).connect(url)
connection = HTTPConnection(gate.removeprefix("http://"))
for command, statement in zip(sys.stdin, sys.stdin):
    try:
        print(
            json.dumps(
                carry_out(connection, database, json.loads(command), lambda _: database.cursor().execute(statement))
            )
        )
    except Exception as error:
        print("failed:", repr(error))
