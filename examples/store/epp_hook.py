"""For a registry that lets idngate keep the names: what it does for each command, as in docs/store/README.md.

Call a method inside your transaction, after you have written or locked the name's row, and pass a function that
commits. A method that returns has committed. Nothing here is ever undone: what a failure leaves in idngate only blocks
a sale, and the nightly reconcile clears it.
"""
from __future__ import annotations

import contextlib
import http.client
import json
import time
from typing import Any, Callable, ContextManager, Iterator, NamedTuple, Protocol, Sequence
from urllib.parse import quote, urlencode
from xml.etree import ElementTree
from xml.sax.saxutils import escape


class Holder(NamedTuple):
    registrar: str
    registrant: str  # Empty if the name has none.


class Registry(Protocol):
    """The registry's own database, as the current transaction sees it."""

    def holder_of(self, name: str) -> Holder | None:
        """None if the name is not sold."""

    def lock(self, names: list[str]) -> ContextManager[object]:
        """Locks the rows of sold names, as SELECT ... FOR UPDATE does."""


class Refused(Exception):
    """idngate says no. `code` is the EPP result code, and `response` is a frame to relay."""

    def __init__(self, response: bytes) -> None:
        frame = ElementTree.fromstring(response)
        super().__init__(frame.findtext(".//{*}msg"))
        self.code = int(frame.findall(".//{*}result")[0].attrib["code"])
        self.response = response

    @classmethod
    def because(cls, code: int, message: str) -> Refused:
        return cls(
            f'<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><response><result code="{code}"><msg>{escape(message)}</msg>'
            "</result><trID><svTRID>idngate</svTRID></trID></response></epp>".encode()
        )


class Failed(Exception):
    """It cannot be done now. Answer 2400."""


class Connection:
    """One connection to idngate, for one thread."""

    pauses: tuple[float, ...] = 0, 0.1, 0.5, 1

    def __init__(self, host: str, port: int, token: str) -> None:
        self.http = http.client.HTTPConnection(host, port, timeout=5)
        self.token = token
        self.etag = ""  # Of the last answer.

    def call(self, method: str, path: str, body: bytes | None = None, etag: str = "") -> tuple[int, bytes]:
        """Repeats the call if it gets no answer. That is safe: a claim is renewed, and an old ETag gets 412."""
        headers = {"Authorization": f"Bearer {self.token}", **({"If-Match": etag} if etag else {})}
        for pause in self.pauses:
            time.sleep(pause)
            try:
                self.http.request(method, path, body, headers)
                reply = self.http.getresponse()
                answer = reply.read()
                if reply.status != 503:
                    self.etag = reply.getheader("ETag", "")
                    return reply.status, answer
            except (OSError, http.client.HTTPException):
                self.http.close()
        raise Failed(f"idngate does not answer {method} {path}")

    def get(self, path: str, absent: int = 404) -> Any:
        status, answer = self.call("GET", path)
        if status not in (200, absent):
            raise Failed(answer.decode())
        return json.loads(answer) if status == 200 else None

    def fields_of(self, frame: bytes) -> Any:
        """What the frame says, in whichever dialect."""
        status, answer = self.call("POST", "/v1/epp/fields", frame)
        if status == 422:
            raise Refused(json.loads(answer)["response"].encode())
        if status != 200:
            raise Failed(answer.decode())
        return json.loads(answer)

    def bundles(self, **filters: str) -> Iterator[Any]:
        after: str | None = ""
        while after is not None:
            page = self.get("/v1/bundles?" + urlencode({**filters, "after": after}))
            yield from page["bundles"]
            after = page["next"]


class Hook:
    def __init__(self, connection: Connection, registry: Registry) -> None:
        self.connection, self.registry = connection, registry

    def ask(self, frame: bytes, registrar: str, claim: bool = False, **more: object) -> bytes:
        """The answer to a frame. Without `claim` it changes nothing, so that is all that a check needs."""
        query = urlencode({"registrar": registrar, "claim": claim, **more})
        status, response = self.connection.call("POST", f"/v1/epp?{query}", frame)
        if status != 200:
            raise Failed(response.decode())
        if ElementTree.fromstring(response).find(".//{*}result[@code='1000']") is None:
            raise Refused(response)
        return response

    def create(self, frame: bytes, name: str, holder: Holder, commit: Callable[[], object], **more: object) -> None:
        """The new row is the lock on the name: your unique index makes a second create wait.

        `more` may have allow_reserved, or in `allow` the lists to lift.
        """
        ids = {"registrant": holder.registrant} if holder.registrant else {}
        self.ask(frame, holder.registrar, claim=True, unsold=True, **ids, **more)
        commit()

    def update(self, frame: bytes, name: str, commit: Callable[[], object], registrant: str | None = None) -> None:
        """Give `registrant` if your id for the frame's new registrant is not the frame's."""
        fields = self.connection.fields_of(frame)
        if fields["application"]:
            commit()
            return
        if fields["names"][0]["tag"]:
            self.check_tag(frame)
        if fields["activate"]:
            self.activate(name, fields["activate"])

        if fields["registrant"] is not None:
            holder = Holder(self.sold_to(name).registrar, fields["registrant"] if registrant is None else registrant)
            bundle = self.prepare(name, holder)
            # Under variants.holder registrar, the others keep their registrants.
            if any(
                "registrant" in move and self.registry.holder_of(move["name"]) not in (None, holder)
                for move in bundle["moves"]
            ):
                raise Refused.because(2305, "Object association prohibits operation")
            commit()
            etag = self.confirm(name, holder, bundle)
        else:
            bundle = self.bundle_of(name) if fields["deactivate"] else None
            commit()
            etag = bundle["etag"] if bundle else ""
        if bundle:
            activated = [each["name"] for each in bundle["names"] if each["role"] == "activated"]
            self.free([each for each in fields["deactivate"] if each in activated], etag)

    def transfer(self, name: str, holder: Holder, commit: Callable[[list[str]], object]) -> None:
        """For a transfer that is approved or has timed out, and for any other new holder.

        `commit` gets all the sold names that move, with `name` first. Under variants.holder registrar, the others need
        only the new registrar. It may raise Refused instead, if you do not move names together.
        """
        bundle = self.prepare(name, holder)
        others = [move["name"] for move in bundle["moves"] if self.registry.holder_of(move["name"])]
        with self.registry.lock(others):
            # One of them may have been purged and sold again before its row was locked.
            if others and (self.bundle_of(name) or {}).get("etag") != bundle["etag"]:
                raise Failed(f"the bundle of {name} has changed")
            commit([name, *others])
        self.confirm(name, holder, bundle)

    def purge(self, name: str, commit: Callable[[], object]) -> None:
        bundle = self.bundle_of(name)
        commit()
        self.release(name, bundle)

    def check_tag(self, frame: bytes) -> None:
        try:
            self.ask(frame, "")
        except Refused as refusal:
            if refusal.code != 2305:  # The store alone cannot tell which names of a bundle are sold.
                raise

    def activate(self, name: str, variants: list[str]) -> None:
        bundle = self.bundle_of(name)
        held = next((each for each in bundle["names"] if each["name"] == name), None) if bundle else None
        if held is None:
            raise Failed(f"idngate lacks {name}; run reconcile")
        claim = {"registrar": held["registrar"], "registrant": held["registrant"], "activate": variants}
        status, answer = self.connection.call("PUT", f"/v1/bundles/{quote(name)}", json.dumps(claim).encode())
        if status == 422:
            raise Refused.because(json.loads(answer)["epp"]["code"], json.loads(answer)["epp"]["reason"])
        if status not in (200, 201):
            raise Failed(f"the bundle of {name} takes no variant now")

    def prepare(self, name: str, holder: Holder) -> Any:
        path = f"/v1/bundles/{quote(name)}?prepare=true"
        status, answer = self.connection.call("PATCH", path, json.dumps(holder._asdict()).encode())
        if status != 200:
            raise Failed(answer.decode())
        return json.loads(answer)

    def confirm(self, name: str, holder: Holder, bundle: Any) -> str:
        """The bundle's new ETag. If this fails, no name can join the bundle until the next reconcile."""
        path = f"/v1/bundles/{quote(name)}?confirm=true"
        with contextlib.suppress(Failed):
            if self.connection.call("PATCH", path, json.dumps(holder._asdict()).encode(), bundle["etag"])[0] == 200:
                return self.connection.etag
        return ""

    def release(self, name: str, bundle: Any) -> bool:
        return bundle is not None and self.free([name], bundle["etag"])

    def free(self, names: Sequence[str], etag: str) -> bool:
        """The ETag is from before the commit, so a name that has been claimed again since then stays."""
        with contextlib.suppress(Failed):
            for name in names:
                path = f"/v1/bundles/{quote(name)}?promote=true"
                if not etag or self.connection.call("DELETE", path, etag=etag)[0] != 204:
                    return False
                etag = self.connection.etag
            return True
        return False

    def sold_to(self, name: str) -> Holder:
        if (holder := self.registry.holder_of(name)) is None:
            raise Failed(f"{name} is not sold")
        return holder

    def bundle_of(self, name: str) -> Any:
        return self.connection.get(f"/v1/bundles/{quote(name)}")

    def patch(self, name: str, fields: dict[str, str], etag: str) -> int:
        """Changes a bundle in one call, for mending it by hand."""
        return self.connection.call("PATCH", f"/v1/bundles/{quote(name)}", json.dumps(fields).encode(), etag)[0]
