import pytest

from model.custody import Custody
from model.history import Record, is_linearizable
from model.plain import Name, Request
from model.run import run

CAFE, ACCENTED = Name(0, 0, 0), Name(1, 0, 1)


def test_three_replicas_agree_with_the_model_through_kills_and_changes_of_rules(request, tmp_path, store):
    postgres = request.getfixturevalue("postgres") if isinstance(store, str) else None
    counts = run(tmp_path, str(store), postgres, seed=1, seconds=6)
    kinds = "claim 201", "claim 409", "claim 422", "claim None", "transfer bundle", "promote 204", "check name_taken"
    assert all(counts[kind] > 0 for kind in kinds), counts


@pytest.mark.parametrize("seed", [2, 3])
def test_a_registry_that_follows_the_manual_loses_no_sold_name(request, tmp_path, store, seed):
    postgres = request.getfixturevalue("postgres") if isinstance(store, str) else None
    counts = Custody(tmp_path, str(store), postgres, seed).run(steps=1500)
    kinds = (
        "sales",
        "new holders",
        "purges",
        "frames",
        "crashes",
        "rollbacks 204",
        "reconciles 1",
        "restores",
        "changes of rules",
    )
    assert all(counts[kind] > 0 for kind in kinds), counts


def test_the_model_rejects_a_double_sale_a_stale_read_and_a_lost_claim():
    def after_a_claim(verb, name, answer, start, claimed=201):
        claim = Record(Request(1, "claim", CAFE, "anna"), claimed, 1, 2, (True,))
        return is_linearizable([claim, Record(Request(2, verb, name, "boris"), answer, start, 3, (True,))])

    assert after_a_claim("claim", ACCENTED, 409, 1.5) and not after_a_claim("claim", ACCENTED, 201, 1.5)
    assert after_a_claim("check", ACCENTED, "allowed", 1.5) and not after_a_claim("check", ACCENTED, "allowed", 2.5)
    assert after_a_claim("show", CAFE, 404, 2.5, claimed=None) and not after_a_claim("show", CAFE, 404, 2.5)
