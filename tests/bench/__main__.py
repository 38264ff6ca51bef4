"""Measures idngate against its peers, on loopback, and prints one table."""
import argparse
import sys
import tempfile
from pathlib import Path

from bench import background, distance, files, large_bundles, ledger, lists, matching, own_table, planning, reference
from bench import shipped, whole_store
from bench.report import HEADER
from bench.setting import Setting
from harness.program import SHIPPED

ON_SHIPPED_ZONES = [
    shipped.engine,
    shipped.http,
    shipped.options,
    shipped.frames,
    files.audit,
    files.deposit,
    files.reserved,
    lists.shared_list,
    lists.ten_lists,
    matching.matching,
    planning.planning,
    own_table.deciding,
    own_table.own_table,
    ledger.checks,
    ledger.sets,
    ledger.claims,
    distance.distance,
    ledger.importing,
    large_bundles.large_bundles,
    large_bundles.claims_during_import,
    whole_store.reconciling,
    whole_store.paging,
    ledger.millions,
]
ON_REFERENCE_LGRS = [
    reference.verdicts,
    reference.loading,
    reference.keys,
    reference.comparing,
    reference.listing,
    background.reloading,
    background.going_live,
    reference.many_zones,
]


def main() -> None:
    names = [group.__name__ for group in ON_SHIPPED_ZONES + ON_REFERENCE_LGRS]
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=names, default=names, metavar="GROUP", help=", ".join(names))
    parser.add_argument("--policies", type=Path, default=SHIPPED, metavar="DIR", help="the zones for the group http")
    parser.add_argument("--lgrs", type=Path, metavar="DIR", help="ICANN's reference LGRs, named like und-Deva.xml")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--seconds", type=int, default=2, help="of each wrk run")
    options = parser.parse_args()
    lgrs = sorted(options.lgrs.resolve().glob("*.xml")) if options.lgrs else []

    print(HEADER, flush=True)
    with tempfile.TemporaryDirectory() as folder:
        setting = Setting(Path(folder), options.policies.resolve(), lgrs, options.rounds, options.seconds)
        for group in ON_SHIPPED_ZONES + (ON_REFERENCE_LGRS if lgrs else []):
            if group.__name__ in options.only:
                group(setting)
    if not lgrs:
        print("The rows on reference LGRs are left out: name a folder of them with --lgrs.", file=sys.stderr)


main()
