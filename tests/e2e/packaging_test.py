import shutil
import subprocess
from pathlib import Path

from harness.program import PROGRAM, ROOT, SHIPPED, Service

BUILD = PROGRAM.parent


def shell(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def serves_shipped_zones(program):
    with Service(program=Path(program), cwd="/") as service:
        return service.check("żółć.pl").json["allowed"]


def consumer_output(folder, *definitions):
    shell("cmake", "-S", ROOT / "tests/consumer", "-B", folder, "-G", "Ninja", *definitions)
    shell("cmake", "--build", folder)
    return shell(folder / "consumer", SHIPPED, "Żółć.pl")


def test_an_installation_can_be_moved_and_used_through_find_package(tmp_path):
    shell("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    assert serves_shipped_zones(prefix / "bin/idngate")
    shell(prefix / "bin/idngate", "init", "--zone", "a", "--out", tmp_path / "new", next(SHIPPED.rglob("*.txt")))
    schema = prefix / "share/idngate/zone.schema.json"
    assert schema.as_uri() in (tmp_path / "new/a.json").read_text() and schema.read_text() == shell(PROGRAM, "schema")
    assert consumer_output(tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}") == "xn--kda4b0koi.pl 1000\n"


def test_the_library_through_fetchcontent(tmp_path):
    # A repository of its own, so that changes which are not committed yet are tested too.
    source = shutil.copytree(ROOT, tmp_path / "source", ignore=shutil.ignore_patterns("build", "var", ".git"))
    for command in (
        ["init", "-b", "main"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@test.invalid", "commit", "-m", "all"],
    ):
        shell("git", *command, cwd=source)
    assert consumer_output(tmp_path / "build", f"-DIDNGATE_URL={source.as_uri()}") == "xn--kda4b0koi.pl 1000\n"


def test_a_clone_in_another_place_finds_its_own_policies(tmp_path):
    (tmp_path / "build").mkdir()
    program = shutil.copy(PROGRAM, tmp_path / "build")
    assert subprocess.run([program, "check", "żółć.pl"], capture_output=True).returncode == 2
    shutil.copytree(SHIPPED, tmp_path / "policies")
    assert serves_shipped_zones(program)


def test_the_debian_package(tmp_path):
    shell("cpack", "-B", tmp_path, cwd=BUILD)
    [package] = tmp_path.glob("idngate_*.deb")
    depends = shell("dpkg-deb", "--field", package, "Depends")
    assert all(library in depends for library in ("libicu", "libpq5", "libsqlite3-0", "libssl3", "libexpat1"))
    shell("dpkg-deb", "--extract", package, tmp_path / "root")
    assert (tmp_path / "root/usr/share/man/man1/idngate.1").exists()
    assert "ExecStart=/usr/bin/idngate serve" in (tmp_path / "root/usr/lib/systemd/system/idngate.service").read_text()
    assert serves_shipped_zones(tmp_path / "root/usr/bin/idngate")
