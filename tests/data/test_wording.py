from learning_to_cover.common.text import listed
from learning_to_cover.data.wording import rows_named


class Huge:
    def __len__(self):
        return 10**9

    def __iter__(self):
        yield from range(10)
        raise AssertionError("An item that is not shown was read.")


def test_only_the_items_shown_are_read():
    assert rows_named(Huge()) == "rows 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 and 999,999,990 more"


def test_items_without_a_length_are_counted_too():
    assert listed(iter("abc"), 2) == "a, b and 1 more"
    assert listed(iter("ab"), 2) == "a, b"
