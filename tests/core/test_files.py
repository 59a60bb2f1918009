import errno
import os
from pathlib import Path

import pytest

from boresight.core import InputError, StorageError, limits
from boresight.core.files import DataFile, Folder, write_file, write_files


def test_a_misspelt_name_gets_the_nearest():
    write_file(Path("horn.s2p"), "")
    with pytest.raises(InputError, match=r'Did you mean "horn\.s2p"'):
        DataFile.read("hron.s2p")


def test_a_folder_and_a_huge_file_are_refused(monkeypatch):
    write_file(Path("data/big.csv"), "x" * 11)
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with pytest.raises(InputError, match="this is a folder"):
        DataFile.read("data")
    with pytest.raises(InputError, match="larger than"):
        DataFile.read("data/big.csv")


def test_a_folder_follows_windows_paths_and_keeps_what_it_read():
    write_file(Path("lab/data/a.csv"), "1")
    folder = Folder(Path("lab"))
    assert folder.read("..\\data\\a.csv", beside="plans/x.toml").text == "1"
    assert Folder(None, folder.kept).read("data/a.csv").text == "1"
    with pytest.raises(InputError, match="not stored"):
        Folder(None, folder.kept).read("b.csv")


def test_one_file_in_the_way_stops_them_all():
    write_file(Path("b"), "old")
    with pytest.raises(InputError, match="--force"):
        write_files({Path("a"): "new", Path("b"): "new"})
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("b", "old")]


def test_a_full_disk_leaves_the_old_file_and_nothing_else(monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_file(Path("a"), "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(StorageError, match="no space left"):
        write_file(Path("a"), "new", overwrite=True)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("a", "old")]
