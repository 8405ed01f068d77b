import pytest

from learning_to_cover.typeset.claims import verdict


@pytest.mark.parametrize(
    ("passed", "expected"),
    [
        ([True, True], "Holds"),
        ([True, False], "Holds in 1 of 2"),
        ([False], "Does not hold"),
        ([], "Not measured"),
    ],
)
def test_a_claim_holds_only_if_it_was_measured_and_passed_every_case(passed, expected):
    assert verdict(passed) == expected
