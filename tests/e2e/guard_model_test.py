"""The guard against a plain model, and the model against a guard that lacks one of its parts."""
import contextlib
import re
import threading

import pytest
from guard_stories import ERRORS, HOLDERS, LEVELS, Teller, World, write_edition
from helpers import PATH, not_sanitized

from harness.guard import run_make_keys, script_for
from harness.mariadb import MariaDb
from harness.program import TOKEN, ace

WANTED = {"create": 60, "related": 3, "activate": 10, "move": 10, "move of several": 5, "purge": 50, "rollback": 20}
WANTED |= {"bypass_move": 10, "refused by the database": 30, "move_registrar": 2, "killed": 5, "new keys": 6}


@pytest.fixture(autouse=True)
def variables(monkeypatch):
    monkeypatch.setenv("PATH", PATH)
    monkeypatch.setenv("IDNGATE_TOKEN", TOKEN)
    monkeypatch.setenv("PGOPTIONS", "-c deadlock_timeout=20ms -c synchronous_commit=off")


def has_seen_everything(outcomes):
    return all(outcomes[kind] >= count for kind, count in WANTED.items())


@pytest.mark.parametrize("levels, holder_rule", [(LEVELS, "registrant"), (LEVELS[:2], "registrar")], ids=["all", "two"])
def test_no_write_gives_colliding_names_two_holders(url, tmp_path, levels, holder_rule):
    outcomes = World(url, script_for(url), tmp_path, 1, levels, holder_rule).run(has_seen_everything)
    assert has_seen_everything(outcomes), outcomes


@not_sanitized
def test_nor_with_the_binary_log_on(tmp_path):
    """It turns some reads within triggers into locking ones."""
    with MariaDb("--log-bin", "--innodb-flush-log-at-trx-commit=0") as server:
        url = server.new_database()
        assert has_seen_everything(World(url, script_for(url), tmp_path, 2).run(has_seen_everything))


def only(*stories, levels=LEVELS[:2], carelessness=0, steps_between_keys=10**6, **more):
    """Fewer kinds of story find a fault sooner."""
    weights = {"create": 4, "purge": 2, **dict.fromkeys(stories, 4)}
    return dict(
        weights=weights, levels=levels, carelessness=carelessness, steps_between_keys=steps_between_keys, **more
    )


NEW_KEYS = dict(steps_between_keys=30, longest_pause=60)
SNAPSHOTS = dict(levels=LEVELS[1:2])
E, E_ACUTE, E_GRAVE = (ace(f"x{letter}.a") for letter in "eéè")


# Chance finds these stories too seldom, so they are written out.
def sell(teller, name, holder, **more):
    if teller.ask(action="create", name=name, registrar=holder[0], registrant=holder[1], **more)["code"] == 1000:
        teller.insert(name, *holder)
    teller.database.commit()
    teller.world.look()


def change_rules(world, edition):
    write_edition(world.folder, edition, world.holder_rule)
    assert run_make_keys(world.url, world.folder, f"--reload=http://127.0.0.1:{world.service.port}")[0] <= 1
    world.look()


def meanwhile(teller, work, then):
    """The work may wait for a lock until `then` has committed, and may be refused."""

    def attempt():
        with contextlib.suppress(*ERRORS):
            work()
            teller.database.commit()

    thread = threading.Thread(target=attempt)
    thread.start()
    thread.join(1)
    teller.world.look()
    then()
    thread.join()
    teller.world.look()


def a_variant_with_another_key(world):
    one, other = (Teller(world, LEVELS[0], 1) for _ in range(2))
    sell(one, E, HOLDERS[0], activate=[E_ACUTE])
    sell(one, E_GRAVE, HOLDERS[3])
    change_rules(world, 2)
    one.update(E, "r3")
    meanwhile(other, lambda: other.update(E_GRAVE, *HOLDERS[0]), one.database.commit)


def a_snapshot_from_the_same_rules_as_today(world):
    one, other = (Teller(world, LEVELS[1], 1) for _ in range(2))
    change_rules(world, 2)
    one.rows("SELECT count(*) FROM domain")
    change_rules(world, 0)
    sell(other, E_ACUTE, HOLDERS[0])
    change_rules(world, 2)
    with contextlib.suppress(*ERRORS):
        sell(one, E_GRAVE, HOLDERS[3])


def a_permit_from_other_rules(world):
    one, other = (Teller(world, LEVELS[0], 1) for _ in range(2))
    one.ask(action="create", name=E_ACUTE, registrar="r1", registrant="anna")
    one.database.commit()
    change_rules(world, 2)
    sell(other, E_GRAVE, HOLDERS[3])
    meanwhile(one, lambda: one.insert(E_ACUTE, *HOLDERS[0]), lambda: None)


def a_permit_from_an_earlier_transaction(world):
    one = Teller(world, LEVELS[0], 1)
    for name in E, E_ACUTE:
        sell(one, name, HOLDERS[0])
    one.ask(action="transfer", name=E, registrar="r2", together=True)
    one.database.commit()
    meanwhile(one, lambda: one.update(E, "r2"), lambda: None)


def a_permit_from_before_a_sale(world):
    one, other = (Teller(world, LEVELS[0], 1) for _ in range(2))
    sell(one, E, HOLDERS[0])
    one.ask(action="transfer", name=E, registrar="r2")
    one.database.rollback()
    sell(other, E_ACUTE, HOLDERS[0])
    meanwhile(one, lambda: one.update(E, "r2"), lambda: None)


def a_sale_behind_a_registrar_s_move(world):
    one, other = (Teller(world, LEVELS[0], 1) for _ in range(2))
    sell(one, E, HOLDERS[0])
    one.ask(action="create", name=E_ACUTE, registrar="r1", registrant="anna")

    def finish():
        one.rows("INSERT INTO domain (id, name, registrar, registrant) VALUES (-1, %s, 'r1', 'anna')", E_ACUTE)
        one.database.commit()

    meanwhile(other, lambda: other.rows("CALL idngate_move_registrar('r1', 'r2')"), finish)


WRITTEN_STORIES = [
    a_variant_with_another_key,
    a_snapshot_from_the_same_rules_as_today,
    a_permit_from_other_rules,
    a_permit_from_before_a_sale,
    a_permit_from_an_earlier_transaction,
    a_sale_behind_a_registrar_s_move,
]


def tell(url, script, folder, story):
    if isinstance(story, dict):
        return World(url, script, folder, **story).run(lambda _: False)
    world = World(url, script, folder)
    with world.serving():
        story(world)


@pytest.mark.parametrize("story", WRITTEN_STORIES)
def test_a_written_story(url, tmp_path, story):
    tell(url, script_for(url), tmp_path, story)


# Each has a pattern for a part of the script, what stands there instead, and the stories that need that part.
POSTGRES = {
    "the key's lock": (r"INSERT INTO variant_key_lock AS l .*", "NULL;", only()),
    "the zone's lock": (r"wanted FOR SHARE", "wanted", only(**NEW_KEYS, **SNAPSHOTS)),
    "the lock of first keys": (r"id = 1 FOR SHARE", "id = 1", only("unguarded", **NEW_KEYS, **SNAPSHOTS)),
    "the end of permits": (r"IF idngate_permits\(\) <> '{}'", "IF false", only(carelessness=0.6)),
    "the fingerprint": (r"stored = plan->'fingerprints'->>\(i - 1\)", "true", only(**NEW_KEYS)),
    "names without keys": (r"is_keyless := is_keyless AND", "is_keyless := false AND", only("lose_key")),
    "the digest": (r"IF digest <> plan->>'seen'", "IF false", only()),
    "a create's permit": (
        r"\(new_name\)\) IS NOT NULL AND true",
        "(new_name)) IS NOT NULL AND false",
        only("bypass_create"),
    ),
    "a create's registrar": (r"= 'create' AND permit->>'registrar' = .*", "= 'create'", only(carelessness=0.6)),
    "a create's registrant": (r"AND permit->>'registrant' IN .* THEN", "THEN", only(carelessness=0.6)),
    "a new name": (r"IS NOT NULL\) AND true", "IS NOT NULL) AND false", only("rename")),
    "a move without keys": (
        r"IF EXISTS \(SELECT FROM idngate_domain d WHERE",
        r"\g<0> false AND",
        only("lose_key", "bypass_move", steps_between_keys=80),
    ),
    "a move's lock": (r"PERFORM idngate_lock_keys\(ARRAY.*", "", only("bypass_move")),
    "the locks of a move's variants": (r"PERFORM idngate_lock_keys\(keys\);", "", a_variant_with_another_key),
    "other names of a move": (r"AND d.id <> OLD", "AND false AND d.id <> OLD", only("bypass_move")),
    "the commit": (r"IF FOUND AND true", "IF false", only("move", carelessness=0.4)),
    "a registrar's next pass": (r"EXIT WHEN NOT FOUND", "EXIT", a_sale_behind_a_registrar_s_move),
}
MARIADB = {
    # Without the lock there is no token either, so the INSERT must do without one.
    "the key's lock": (
        r"(?s)ROW_COUNT\(\) = 1;(\s+END IF;\s+IF is_permitted.*)CALL idngate_lock_key\(JSON.*?;",
        r"true;\1BEGIN END;",
        only(),
    ),
    "a move's transaction": (
        r"JSON_VALUE\(permit, '..commits'\) = commits",
        "commits IS NOT NULL",
        a_permit_from_an_earlier_transaction,
    ),
    "the key's snapshot": (r"IF NOT in_snapshot <=> @idngate_uses", "IF false", only(**SNAPSHOTS)),
    "the zone's lock": (r" LOCK IN SHARE MODE", "", only(**NEW_KEYS)),
    "the snapshot of new keys": (
        r"IF locks AND NOT runs_in",
        "IF false AND NOT runs_in",
        a_snapshot_from_the_same_rules_as_today,
    ),
    "permits from before new keys": (r", @idngate_permits = '{}'", "", a_permit_from_other_rules),
    "a create's token": (r"(= wanted) AND l.uses >> 16 = .*", r"\1;", only(carelessness=0.6)),
    "a move's token": (r"(= own_key) AND l.uses >> 16 = .*", r"\1;", a_permit_from_before_a_sale),
    "the fingerprint": (r"is_keyless OR BINARY stored <>", "is_keyless OR false AND stored <>", only(**NEW_KEYS)),
    "names without keys": (r"SET is_keyless = is_keyless AND", "SET is_keyless = false AND", only("lose_key")),
    "the digest": (r"IF BINARY COALESCE\(SHA2", "IF false AND COALESCE(SHA2", only()),
    "a create's permit": (r"ELSEIF stored <> '' AND true", "ELSEIF false", only("bypass_create")),
    "a create's registrar": (r"(?m)^ +AND BINARY JSON_VALUE\(permit, '..registrar'\) =.*", "", only(carelessness=0.6)),
    "a create's registrant": (
        r"AND BINARY JSON_VALUE\(permit, '..registrant'\) IN .* THEN",
        "THEN",
        only(carelessness=0.6),
    ),
    "a new name": (r"new_stored <> ''\) AND true", "new_stored <> '') AND false", only("rename")),
    "a move's registrar": (r"IF is_live AND BINARY .*", "IF is_live", only("move", carelessness=0.4)),
    "a move's registrant": (
        r"AND BINARY JSON_VALUE\(permit, '..registrant'\) = .* THEN",
        "THEN",
        only("move", carelessness=0.4),
    ),
    "a move without keys": (
        r"ELSEIF is_keyless OR own_key IS NULL",
        "ELSEIF false",
        only("lose_key", "bypass_move", steps_between_keys=80),
    ),
    "a move's lock": (r"CALL idngate_lock_key\(COALESCE.*", "", only("bypass_move")),
    "the locks of a move's variants": (r"CALL idngate_lock_key\(each_key.*", "", a_variant_with_another_key),
    "other names of a move": (r"IF other IS NOT NULL", "IF false", only("bypass_move")),
    "the rest of a move": (
        r" OR is_live AND JSON_VALUE\(permit, '..kind'\) = 'together'",
        "",
        only("move", carelessness=0.4),
    ),
    "a registrar's next pass": (r"UNTIL ROW_COUNT\(\) = 0", "UNTIL true", a_sale_behind_a_registrar_s_move),
}


@not_sanitized
@pytest.mark.parametrize(
    "kind, part", [*(("postgres", part) for part in POSTGRES), *(("mariadb", part) for part in MARIADB)]
)
def test_the_model_fails_without(request, tmp_path, kind, part):
    url = request.getfixturevalue(kind).new_database()
    if kind == "mariadb":
        # With it, which is the default from 11.6 on, the server makes two of the script's checks itself.
        assert request.getfixturevalue(kind).run("SET GLOBAL innodb_snapshot_isolation = OFF")
    pattern, instead, story = (POSTGRES if kind == "postgres" else MARIADB)[part]
    script, count = re.subn(pattern, instead, script_for(url))
    assert count == 1
    with pytest.raises(AssertionError, match="the guard has failed"):
        tell(url, script, tmp_path, story)
