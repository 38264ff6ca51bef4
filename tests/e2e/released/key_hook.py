"""For a registry that keeps the names itself: what it does for each command, as in docs/connecting.md.

Call a method inside your transaction, and commit afterwards. On any exception, roll back: idngate has stored nothing.
The tables are those of keys.postgres.sql and keys.mariadb.sql, and the driver takes %s for a parameter.
"""
import json
from typing import Any, Callable, NamedTuple

from epp_hook import Connection, Failed, Holder, Refused


class Sql(NamedTuple):
    on_conflict: str
    share_lock: str
    latest: str  # Makes a SELECT see what committed while a lock was awaited.


POSTGRES = Sql("ON CONFLICT (variant_key) DO UPDATE SET uses = variant_key_lock.uses + 1", "FOR SHARE", "")
MARIADB = Sql("ON DUPLICATE KEY UPDATE uses = uses + 1", "LOCK IN SHARE MODE", "LOCK IN SHARE MODE")


class KeyHook:
    def __init__(self, gate: Connection, cursor: Any, sql: Sql) -> None:
        self.gate, self.cursor, self.sql = gate, cursor, sql

    def check(self, frame: bytes, holder: Holder) -> dict[str, str | None]:
        """For each name, the text for <domain:reason>, or None if it is available."""
        reasons = {}
        for each in self.gate.fields_of(frame)["names"]:
            verdict = self.ask_twice({**each, **holder._asdict(), "action": "check"}, locks=False)
            reasons[each["name"]] = None if verdict["allowed"] else verdict["epp"]["reason"]
        return reasons

    def create(
        self, frame: bytes, holder: Holder, insert: Callable[[str, str | None, str], object], **more: Any
    ) -> None:
        """`insert` writes your row for a name, its tag and its key. `more` may have allow_reserved or allow."""
        fields = self.gate.fields_of(frame)
        for number, each in enumerate(fields["names"]):
            request = {**each, **holder._asdict(), **more, "notices": fields["notices"]}
            request["activate"] = [] if number else fields["activate"]
            verdict = require_allowed(self.ask_twice(request, locks=True))
            insert(verdict["name"], verdict.get("tag"), verdict["variant_key"])
            self.store_variants(verdict)

    def change_variants(self, frame: bytes) -> None:
        """For an update. If the frame has a new registrant too, also call new_holder."""
        fields = self.gate.fields_of(frame)
        if fields["application"]:
            return
        name = fields["names"][0]["name"]
        fingerprint, keys = self.fingerprint_of(name), self.keys_of(name)
        for variant in fields["deactivate"]:
            own = "SELECT id FROM domain WHERE name = %s"
            self.rows(f"DELETE FROM activated_variant WHERE name = %s AND domain_id IN ({own})", variant, name)
        if fields["activate"]:
            request = {"action": "activate", "name": name, "activate": fields["activate"], "fingerprint": fingerprint}
            self.store_variants(require_allowed(self.decide(request, self.held(keys, locks=True))))

    def new_holder(self, name: str, holder: Holder) -> list[str]:
        """Changes the name and all that must move with it, and returns those others. To refuse instead, roll back."""
        request = {"action": "move", "name": name, "fingerprint": self.fingerprint_of(name), **holder._asdict()}
        moves = self.decide(request, self.held(self.keys_of(name), locks=True))["moves"]
        self.rows(
            "UPDATE domain SET registrar = %s, registrant = %s WHERE name = %s",
            holder.registrar,
            holder.registrant or None,
            name,
        )
        for move in moves:
            self.rows(
                "UPDATE domain SET registrar = %s, registrant = coalesce(%s, registrant) WHERE name = %s",
                move["registrar"],
                move.get("registrant"),
                move["name"],
            )
        return [move["name"] for move in moves]

    def purge(self, name: str) -> None:
        self.fingerprint_of(name)
        self.rows("DELETE FROM domain WHERE name = %s", name)

    def ask_twice(self, request: dict[str, Any], locks: bool) -> Any:
        """The first answer gives the key. Held names can also lift a refusal, so they are sent after one too."""
        request["fingerprint"] = self.fingerprint_of(request["name"])
        verdict = self.decide(request, [])
        held = self.held({verdict["variant_key"]}, locks) if "variant_key" in verdict else []
        return self.decide(request, held) if held else verdict

    def decide(self, request: dict[str, Any], held: list[dict[str, Any]]) -> Any:
        request = {**request, "registrant": request.get("registrant") or None, "held": held}
        status, answer = self.gate.call("POST", "/v1/decide", json.dumps(request).encode())
        if status != 200:
            raise Failed(answer.decode())
        return json.loads(answer)

    def fingerprint_of(self, name: str) -> str:
        """Until the transaction ends, the zone's keys stay as they are."""
        found = self.rows(
            f"SELECT fingerprint FROM zone_fingerprint WHERE zone = %s {self.sql.share_lock}", name.partition(".")[2]
        )
        return str(found[0][0]) if found else "none"

    def keys_of(self, name: str) -> set[str]:
        return {key for key, in self.rows(f"SELECT variant_key FROM domain WHERE name = %s {self.sql.latest}", name)}

    def held(self, keys: set[str], locks: bool) -> list[dict[str, Any]]:
        """The rows with these keys. After new rules a variant and its name can differ in key, and both count."""
        held: list[dict[str, Any]] = []
        seen: set[str] = set()
        while keys - seen:
            for key in sorted(keys - seen) if locks else []:
                self.rows(f"INSERT INTO variant_key_lock VALUES (%s, 1) {self.sql.on_conflict}", key)
            seen, held, latest = set(keys), [], self.sql.latest if locks else ""
            ids = self.rows(f"SELECT id FROM domain WHERE variant_key IN %s {latest}", tuple(keys))
            ids += self.rows(f"SELECT domain_id FROM activated_variant WHERE variant_key IN %s {latest}", tuple(keys))
            select = f"""SELECT d.name, idn_tag, registrar, registrant, d.variant_key, v.name, v.variant_key
                FROM domain d LEFT JOIN activated_variant v ON v.domain_id = d.id
                WHERE d.id IN %s ORDER BY d.id {latest}"""
            for name, tag, registrar, registrant, key, variant, other_key in (
                self.rows(select, next(zip(*ids))) if ids else []
            ):
                row = {
                    "name": name,
                    "tag": tag,
                    "registrar": str(registrar),
                    "registrant": registrant and str(registrant),
                }
                held += [row, {**row, "name": variant, "of": name}] if variant else [row]
                keys = keys | {key, other_key or key}
        return list({(row["name"], "of" in row): row for row in held}.values())

    def store_variants(self, verdict: Any) -> None:
        for variant in verdict["activate"]:
            self.rows(
                "INSERT INTO activated_variant SELECT %s, id, variant_key FROM domain WHERE name = %s",
                variant,
                verdict["name"],
            )

    def rows(self, statement: str, *parameters: object) -> list[Any]:
        self.cursor.execute(statement, parameters)
        return list(self.cursor.fetchall()) if self.cursor.description else []


def require_allowed(verdict: Any) -> Any:
    if not verdict["allowed"]:
        raise Refused.because(verdict["epp"]["code"], verdict["epp"]["reason"])
    return verdict
