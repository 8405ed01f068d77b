"""Format 2 opens whole, a damaged campaign names its fault, and saving keeps a file's permissions."""

import copy
import json
import os
import stat
from pathlib import Path

import pytest

from learning_to_cover import Campaign, InputError
from learning_to_cover.campaign.change_words import described_changes
from learning_to_cover.common.files import write_atomically

STORED = Path(__file__).parents[1] / "stored"
MISSING = object()
WRONG_VALUES = (MISSING, None, "text", -1, float("nan"), 10**30, [], {"a": 1})


def content_of(version):
    return json.loads((STORED / f"campaign-v{version}" / "campaign.json").read_text())


def places_in(value, above=()):
    """The path to every key, and to the first item of every list of plain values."""
    if isinstance(value, dict):
        keys = list(value)[:1] if above[-1:] in [("versions",), ("outcomes",)] else list(value)
    elif isinstance(value, list) and value:
        keys = range(len(value)) if isinstance(value[0], dict) else [0]
    else:
        return
    for key in keys:
        yield (*above, key)
        yield from places_in(value[key], (*above, key))


def opened_with(folder, content, place, value):
    content = copy.deepcopy(content)
    holder = content
    for key in place[:-1]:
        holder = holder[key]
    if value is MISSING:
        del holder[place[-1]]
    else:
        holder[place[-1]] = value
    (folder / "campaign.json").write_text(json.dumps(content))
    return Campaign.load(folder)


def test_format_2_opens_whole_and_goes_on(tmp_path):
    campaign = Campaign.load(STORED / "campaign-v2")
    status = campaign.status()
    assert (status.target, status.periods, status.capacity, status.outside_attempts) == (20, 4, 15, 2)
    assert (status.attempts, status.successes, status.untried, status.pending_ids) == (
        15,
        4,
        49,
        ("061", "007", "001"),
    )
    assert len(described_changes(campaign._state)) == 4

    campaign.save(tmp_path)
    before, after = content_of(2), json.loads((tmp_path / "campaign.json").read_text())
    del before["versions"]
    assert {key: after[key] for key in before} == before
    assert list(campaign.ask()) == before["rounds"][-1]["ids"]
    campaign.tell(dict.fromkeys(campaign.ask(), True))
    assert campaign.status().successes == status.successes + status.rounds[-1].size


@pytest.mark.parametrize("version", [1, 2])
def test_any_wrong_value_is_refused_in_words_or_does_no_harm(tmp_path, version):
    content = content_of(version)
    refused = 0
    for place in places_in(content):
        for value in WRONG_VALUES:
            try:
                campaign = opened_with(tmp_path, content, place, value)
            except InputError:
                refused += 1
                continue
            assert "successes from" in str(campaign.status()), (place, value)
            assert len(campaign.history()) >= campaign.status().attempts, (place, value)
            described_changes(campaign._state)
    assert refused > 300


FIRST_ROUND = content_of(2)["rounds"][0]


@pytest.mark.parametrize(
    ("place", "value", "fault"),
    [
        (("seed",), MISSING, "seed: this key is missing"),
        (("seed",), "0", "seed: Input should be a valid integer"),
        (("ids", 1), "000", "ids repeats 000"),
        (("features", "size", "values", 0), "1.5", "features.size.*valid number"),
        (("features", "size", "values", 0), MISSING, "features.size holds 69 values"),
        (("features", "region", "codes", 0), 9, "features.region: "),
        (("rounds", 0, "chances", 0), float("nan"), "rounds.0.chances.0: .*finite"),
        (("rounds", 0, "outcomes", 0), "maybe", "rounds.0.outcomes.0: 'maybe' is not one of"),
        (("rounds", 0, "ids", 0), FIRST_ROUND["ids"][1], "repeated id in round 1"),
        (("rounds", 1, "ids", 0), FIRST_ROUND["ids"][0], "attempted twice"),
        (("outside", "ids", 0), "nobody", "unknown id in the outside attempts: nobody"),
    ],
)
def test_the_fault_is_named(tmp_path, place, value, fault):
    with pytest.raises(InputError, match=f"damaged.*{fault}"):
        opened_with(tmp_path, content_of(2), place, value)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666, 0o400])
def test_a_replaced_file_keeps_its_permissions_at_every_moment(tmp_path, monkeypatch, mode):
    path = tmp_path / "campaign.json"
    path.write_text("old")
    path.chmod(mode)
    modes_when_made = []
    real_open = os.open

    def watched_open(*arguments):
        descriptor = real_open(*arguments)
        modes_when_made.append(stat.S_IMODE(os.fstat(descriptor).st_mode))
        return descriptor

    monkeypatch.setattr(os, "open", watched_open)
    write_atomically(path, "new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)
    assert [made & ~mode for made in modes_when_made] == [0]


def test_a_new_file_gets_the_usual_permissions(tmp_path):
    (tmp_path / "usual").write_text("")
    write_atomically(tmp_path / "ours", "")
    assert (tmp_path / "ours").stat().st_mode == (tmp_path / "usual").stat().st_mode
