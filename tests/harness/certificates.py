"""Certificates for loopback."""
import subprocess
from pathlib import Path


def openssl(*arguments: object, stdin: bytes = b"") -> bytes:
    return subprocess.run(["openssl", *map(str, arguments)], input=stdin, capture_output=True, check=True).stdout


def certify(folder: Path, name: str, issuer: Path | None = None, days: int = 30) -> Path:
    """A certificate that can also issue others, with its key in the same file. With 0 days it expires at once."""
    path = folder / name
    key = openssl("genpkey", "-algorithm", "EC", "-pkeyopt", "ec_paramgen_curve:P-256")
    path.write_bytes(key)
    extensions = "-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:TRUE"
    request = openssl("req", "-new", "-key", path, "-subj", f"/CN={name}", *extensions)
    signer = ("-CA", issuer) if issuer else ("-key", path)
    path.write_bytes(key + openssl("x509", "-req", "-copy_extensions", "copy", "-days", days, *signer, stdin=request))
    return path
