import json

import pytest


@pytest.mark.parametrize(
    ("file", "flags", "shape"),
    [
        ("other/HTRU_2.csv", ["9", "--no-header"], (17898, 1639, 8)),
        ("other/hmeq.csv", ["BAD"], (5960, 1189, 12)),
        ("other/in-vehicle-coupon-recommendation.csv", ["Y"], (12684, 7210, 24)),
        ("uci/bank.csv", ["y"], (4521, 521, 16)),
        ("uci/default of credit card clients.xls", ["Y"], (30000, 6636, 23)),
        ("uci/datatest2.txt", ["occupancy"], (9752, 2049, 6)),
        ("uci/online_shoppers_intention.csv", ["Revenue"], (12330, 1908, 17)),
    ],
)
def test_a_real_table_needs_only_its_label(ltc, shared_data, file, flags, shape):
    shown = json.loads(ltc("data", "show", shared_data / file, "--json", "--label", *flags).out)
    assert (shown["rows"], shown["positives"], len(shown["features"])) == shape


def test_list_says_where_each_dataset_is(ltc, shared_data):
    assert ltc("data", "list").out.count("not downloaded") == 6
    listing = ltc("data", "list", "--data-dir", shared_data / "uci").out
    assert listing.count(str(shared_data / "uci")) == 6 and "not downloaded" not in listing


def test_banks_warning_goes_with_its_column(ltc, shared_data):
    command = "data", "show", "bank", "--data-dir", shared_data / "uci"
    assert "duration" in ltc(*command).err
    dropped = ltc(*command, "--drop", "duration")
    assert dropped.code == 0 and "duration" not in dropped.err
