import pytest

from learning_to_cover.typeset.claims import CANNOT_FAIL, Claim, claims_tally, uncounted, verdict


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


def test_an_uncounted_claim_gives_its_reason_and_no_verdict():
    claim = uncounted("The sum is the sum", "It is 2.", CANNOT_FAIL)
    assert claim.measured == "It is 2. Not counted, because it cannot fail."
    assert claim.verdict == "Not counted"


def test_the_tally_leaves_out_claims_that_are_uncounted_or_unmeasured():
    tested = [Claim("First", "1", verdict([True])), Claim("Second", "2", verdict([False]))]
    others = [uncounted("Third", "3.", CANNOT_FAIL), Claim("Fourth", "", verdict([]))]
    count, guide = claims_tally(tested + others)
    assert count.text.startswith("1 of the 2 claims")
    assert "also lists 2" in guide
    assert "also lists" not in claims_tally(tested)[1]
