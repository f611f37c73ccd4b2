from pathlib import Path

import pytest

from support import run_tool


@pytest.fixture(scope="session")
def abdominal(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Four leads at 1 kHz, with their true beats in abdominal.beats.csv."""
    path = tmp_path_factory.mktemp("leads") / "abdominal.edf"
    run_tool("synth", "--signal", "abdominal", "--duration", 15, "-o", path)
    return path
