import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from learning_to_cover.data import TableOptions, load_pool
from learning_to_cover.learning.associations import COLUMNS, associations, draw_sample
from learning_to_cover.learning.groups import groups_of

WORDS = ["clinic", "rural", "large", "trial", "staff", "beds", "urgent", "closed", "new", "private"]


def mixed(rows, seed):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "size": rng.normal(size=rows),
            "age": rng.integers(18, 90, rows),
            "region": rng.choice(["north", "south", "east", "west"], rows),
            "opened": pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 1500, rows), "D"),
            "note": [" ".join(rng.choice(WORDS, 4)) for _ in range(rows)],
        }
    )
    return load_pool(frame, TableOptions(text="note"), labelled=False).features


def measured(features, log_odds, seed=0):
    outcomes = np.random.default_rng([seed, 1]).random(len(features)) < expit(np.asarray(log_odds, float))
    return pd.DataFrame(associations(draw_sample(features, outcomes, seed), seed), columns=COLUMNS)


def test_noise_shows_nothing():
    assert all(measured(mixed(200, seed), np.zeros(200), seed).empty for seed in range(8))


@pytest.mark.parametrize(
    ("column", "effect", "best"),
    [
        ("age", lambda values: -values / 15 + 3, "18 to "),
        ("age", lambda values: 1 - abs(values - 54) / 8, "4"),
        ("region", lambda values: 2 * (values == "east") - 1, "east"),
        ("opened", lambda values: 2022 - values.dt.year, "2020-01-0"),
        ("opened", lambda values: 3 * (values.dt.day_of_week == 6) - 1, "Sunday"),
        ("note", lambda values: 2 * values.str.contains("urgent") - 1, "has “urgent”"),
    ],
)
def test_a_planted_effect_comes_first_with_its_direction(column, effect, best):
    features = mixed(1200, 0)
    table = measured(features, effect(features[column]))
    first = table[table["feature"] == table["feature"][0]]
    assert first["feature"][0] == column
    assert first["group"][first["rate"].idxmax()].startswith(best)


def test_rates_are_those_of_the_table_although_rare_successes_are_oversampled():
    features = pd.DataFrame({"flag": np.arange(200_000.0) % 2})
    table = measured(features, np.where(features["flag"], np.log(0.02 / 0.98), np.log(0.002 / 0.998)))
    assert table["held_out"][0] == 3000
    assert table["rate"].tolist() == pytest.approx([0.002, 0.02], rel=0.2)


def test_too_few_successes_give_no_sample():
    assert draw_sample(mixed(100, 0), np.arange(100) < 9, seed=0) is None


@pytest.mark.parametrize(
    "values",
    [
        [np.nan] * 200,
        [0.0] * 190 + list(range(1, 11)),
        [99.0] * 190 + list(range(10)),
        [np.nan, np.inf, *range(198)],
        list(51.5 + np.arange(200) / 1e5),
    ],
)
def test_ranges_hold_each_row_once_under_distinct_names(values):
    groups = groups_of(pd.Series(values, dtype=float), np.arange(100) % 2 == 0)
    assert (groups.members.sum(axis=1) == 1).all()
    assert len(set(groups.names)) == len(groups.names)


def test_columns_that_are_blank_in_the_sample_are_passed_over():
    features = mixed(300, 0)
    for name in ("age", "region", "opened", "note"):
        features[name] = features[name].where(np.zeros(300, dtype=bool))
    assert set(measured(features, 3 * features["size"])["feature"]) == {"size"}
