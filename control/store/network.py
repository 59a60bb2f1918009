"""Telling whether a path is on a network share, where SQLite's locks cannot be trusted."""

import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path, PurePosixPath

_REMOTE = re.compile(
    r"nfs\d?|cifs|smb\w*|afpfs|webdav|davfs|9p|drvfs|afs|ceph|glusterfs|lustre|vboxsf"
    r"|fuse\.(sshfs|rclone|s3fs|gvfsd-fuse|glusterfs|vmhgfs-fuse)"
)
_DRIVE_REMOTE = 4


def share_kind(path: Path) -> str | None:
    """The kind of network file system that holds `path`, or None if it is local."""
    real = path.resolve()  # which also turns a mapped drive into the share's own name
    if sys.platform == "win32":
        import ctypes

        remote = ctypes.windll.kernel32.GetDriveTypeW(real.anchor) == _DRIVE_REMOTE
        return "Windows" if remote else None
    return kind_in(_mounts(), PurePosixPath(real))


def kind_in(mounts: list[tuple[str, str]], path: PurePosixPath) -> str | None:
    """The same from mount points and their kinds, of which the deepest and latest counts."""
    above = [(point, kind) for point, kind in reversed(mounts) if path.is_relative_to(point)]
    _, kind = max(above, key=lambda mount: len(mount[0]), default=("", ""))
    return kind if _REMOTE.fullmatch(kind) else None


def _mounts() -> list[tuple[str, str]]:
    with suppress(OSError):
        lines = Path("/proc/mounts").read_text(encoding="utf-8", errors="replace").splitlines()
        return [(line.split()[1].replace(r"\040", " "), line.split()[2]) for line in lines]
    with suppress(OSError, subprocess.SubprocessError):  # macOS and the BSDs
        listed = subprocess.run(["mount"], capture_output=True, text=True, timeout=5).stdout
        return re.findall(r" on (.+) \((\w+)", listed)
    return []
