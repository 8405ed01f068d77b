from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from learning_to_cover.cli import main
from tables import sites

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real tables beside the checkout."""
    if not SHARED_DATA.is_dir():
        pytest.skip("needs the real tables in ../shared/data")
    return SHARED_DATA


@pytest.fixture
def ltc(capsys):
    """Run the command in this process. The result has `code`, `out` and `err`."""

    def run(*arguments):
        capsys.readouterr()
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run


@pytest.fixture
def sites_csv(tmp_path):
    path = tmp_path / "sites.csv"
    sites().to_csv(path, index=False)
    return path


@pytest.fixture
def no_pdf(monkeypatch):
    """Skip the drawing, for tests that look at a study's tables alone."""
    monkeypatch.setattr(
        "learning_to_cover.study.public.draw_locked_folder", lambda folder: folder / "report.pdf"
    )
