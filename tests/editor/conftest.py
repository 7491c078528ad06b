import sys

import pytest
import pytest_lsp
from lsprotocol import types as lsp
from support.editing import Editor

import tfs


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig([sys.executable, "-m", "tfs", "lsp"]))
async def client(lsp_client: pytest_lsp.LanguageClient):
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    capabilities.workspace.did_change_watched_files = None  # this client cannot watch files
    await lsp_client.initialize_session(lsp.InitializeParams(capabilities))
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def editor(client, tmp_path):
    return Editor(client, tfs.copy_example(tmp_path.resolve())[0])
