from typing import NamedTuple

import pytest

from numeric.search.scheduler import batched, side_by_side


class Halving(NamedTuple):
    number: int
    kind: str = "halving"


def test_searches_of_different_lengths_share_their_calls_and_keep_their_order():
    sizes = []

    def serve(requests):
        sizes.append(len(requests))
        return [each.number // 2 for each in requests]

    def bits(number):
        return 1 + bits(batched(serve, Halving(number))) if number else 0

    assert side_by_side(bits, [5, 0, 1, 9]) == [3, 0, 1, 4]
    assert sizes == [3, 2, 2, 1]
    assert bits(9) == 4


def test_an_error_in_one_search_reaches_the_caller():
    def reciprocal(number):
        return 1 / batched(lambda requests: [each.number for each in requests], Halving(number))

    with pytest.raises(ZeroDivisionError):
        side_by_side(reciprocal, [1, 0, 2])
