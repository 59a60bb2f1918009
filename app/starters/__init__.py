"""Starter files. KIND.toml here is what `boresight init KIND` writes."""

import re
from pathlib import Path

__all__: list[str] = []

_HERE = Path(__file__).parent


def kinds() -> list[str]:
    return sorted(path.stem for path in _HERE.glob("*.toml"))


def write(kind: str, path: Path, overwrite: bool = False) -> list[Path]:
    """Write a starter, and beside it any sample table that it names and that is not there yet."""
    from boresight.core.files import write_file

    text = (_HERE / f"{kind}.toml").read_text(encoding="utf-8")
    written = [write_file(path, text, overwrite=overwrite)]
    for name in dict.fromkeys(re.findall(r'^[^#\n]*"([-\w]+\.csv)"', text, re.MULTILINE)):
        if (_HERE / name).exists() and not (path.parent / name).exists():
            written.append(write_file(path.parent / name, (_HERE / name).read_bytes()))
    return written
