import sysconfig
from pathlib import Path

import pytest
from support.transfer import renaming, write_transfer

import tfs


@pytest.fixture(scope="session")
def program():
    return str(Path(sysconfig.get_path("scripts"), "tfs-ace"))


@pytest.fixture(scope="session")
def images(tmp_path_factory):
    """Of the example, and of a transfer grammar that turns dogs into cats."""
    folder = tmp_path_factory.mktemp("images")
    transfer = write_transfer(
        folder / "transfer", renaming("dog-to-cat", "_dog_n_rel", "_cat_n_rel")
    )
    tfs.write_image(tfs.copy_example(folder)[0], folder / "example.dat")
    tfs.write_image(transfer, folder / "transfer.dat")
    return folder / "example.dat", folder / "transfer.dat"
