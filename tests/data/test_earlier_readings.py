"""Cards, campaigns and caches keep working although their tables are read better than when they were made."""

import json

import numpy as np
import pandas as pd
import pytest

from learning_to_cover import TableOptions, load_pool, start_campaign
from learning_to_cover.common.errors import InputError
from learning_to_cover.data import building, loading
from learning_to_cover.data.columns.alike import read_alike
from learning_to_cover.data.reading import read_table

ROWS = range(40)
TABLE = pd.DataFrame(
    {
        "site": [f"S{i}" for i in ROWS],
        "remark": [f"rang them {i} times and got no answer at all" for i in ROWS],
        "share": [f"{10 + i}{'%' if i % 4 else ''}" for i in ROWS],
        "crp": ["<0.5" if i % 10 == 0 else f"{i}.5" for i in ROWS],
        "budget": [f"{100 + i}K" if i % 2 else f"{i}.5M" for i in ROWS],
        "staff": [f"{i % 9 + 1}K" for i in ROWS],
        "zip": ["02139", "10001"] * 20,
        "region": ["NA", "EU", "Asia", "ASIA"] * 10,
        "born": [f"25/03/{35 + i}" for i in ROWS],
        "closed": ["9999-12-31", *(f"2020-01-{i % 28 + 1:02}" for i in ROWS[1:])],
        "won": ["won", "lost", "lost", "pending"] * 10,
    }
)
# What `ltc data show --json` printed for this table and card at commit 66f7677.
RELEASED_FINGERPRINT = "77d8cdce3a2966f3301374038d0f93ee2b4e3e05e21125e75455865ccd45c0ca"
CARD = f"""file = "sites.csv"
label = "won"
positive = ["won"]
id = "site"
category = ["region"]
[download]
url = "http://127.0.0.1:9/sites.csv"
sha256 = "{"0" * 64}"
fingerprint = "{RELEASED_FINGERPRINT}"
"""


def test_a_released_fingerprint_verifies_a_table_that_is_now_read_better(saved):
    saved(TABLE.to_csv(index=False), "sites.csv")
    pool = load_pool(saved(CARD, "sites.toml"))
    assert pool.fingerprint != RELEASED_FINGERPRINT
    assert (len(pool), pool.features["share"][0], pool.features["zip"][0]) == (30, 0.1, "02139")


def test_a_released_fingerprint_still_refuses_another_table(saved):
    saved(TABLE.replace("11%", "12%").to_csv(index=False), "sites.csv")
    with pytest.raises(InputError, match="not the published file"):
        load_pool(saved(CARD, "sites.toml"))


def added_to(ltc, saved, folder, **cells):
    """The stored features of one new candidate, which is the first row with other cells."""
    row = TABLE.drop(columns="won").head(1).assign(site="new", **cells)
    result = ltc("campaign", "add", folder, saved(row.to_csv(index=False), "more.csv"))
    assert result.code == 0, result.err
    stored = json.loads((folder / "campaign.json").read_text())["features"]
    levels = {
        name: [*each["levels"], None][each["codes"][-1]] for name, each in stored.items() if "codes" in each
    }
    return levels | {name: each["values"][-1] for name, each in stored.items() if "values" in each}


def test_added_rows_are_read_beside_the_campaigns_own(ltc, saved, tmp_path):
    options = TableOptions(id="site", drop="won", category="region")
    start_campaign(saved(TABLE.to_csv(index=False)), options, target=3, periods=3, out=tmp_path / "run")
    new = added_to(ltc, saved, tmp_path / "run", share="51", budget="2m", born="25/03/40", region="NA")
    assert (new["share"], new["budget"], new["staff"], new["crp"]) == (0.51, 2e6, 1000, 0.5)
    assert (new["zip"], new["region"], new["born"][:4]) == ("02139", "NA", "1940")


def test_a_campaign_of_format_1_keeps_its_columns_and_their_scale(ltc, saved, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(
            loading, "build_pool", lambda *given, **named: building.build_pool(*given, **named, format_1=True)
        )
        options = TableOptions(id="site", drop=["won", "remark"])
        start_campaign(saved(TABLE.to_csv(index=False)), options, target=3, periods=3, out=tmp_path / "run")
    new = added_to(ltc, saved, tmp_path / "run", staff="4K")
    assert (new["staff"], new["zip"], new["region"]) == (4, 2139, None)
    assert "budget" not in new


def test_without_its_cells_a_column_keeps_its_scale_by_size():
    table = read_table(pd.DataFrame({"x": ["4K"]}))
    for own, expected in (([3.0, 9.0], 4), ([3000.0, 9000.0], 4000)):
        values = read_alike(pd.Series(own), None, table, "x", pd.Series([4000.0]), TableOptions())
        assert list(values) == [expected]


def test_new_rows_keep_their_own_decimal_mark():
    table = read_table(pd.DataFrame({"x": ["1,234"]}))
    options = TableOptions(decimal="comma")
    values = read_alike(pd.Series([1.5, 2.5]), ["1.5", "2.5"], table, "x", pd.Series([1.234]), options)
    np.testing.assert_array_equal(values, [1.234])
