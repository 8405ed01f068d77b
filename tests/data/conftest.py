import pytest

from learning_to_cover.data import TableOptions, load_pool


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LTC_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("LTC_DATA_DIR", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def save(content, name="table.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def pool_of(saved):
    """The pool of a table with the given columns of text, and an alternating label."""

    def load(delimiter=",", options=None, **columns):
        rows = len(next(iter(columns.values())))
        columns.setdefault("filler", ["abc"[i % 3] for i in range(rows)])
        columns.setdefault("y", [i % 2 for i in range(rows)])
        lines = [columns, *zip(*columns.values(), strict=True)]
        text = "\n".join(delimiter.join(f'"{cell}"' for cell in line) for line in lines)
        return load_pool(saved(text), TableOptions(label="y", **options or {}))

    return load
