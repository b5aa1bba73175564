"""A step sends what the borders between the ranks need, and has one collective call."""

import runs
from measures import traffic


def test_a_default_step():
    # Each rank has a periodic quarter of 8 by 8 cells, so 16 cells for each of its two partners.
    # Each of ten stages sends their 40 modes, and then 4 means of the cell and of each of its 4 faces.
    for rank in traffic(2, 16, 4):
        assert rank == {"messages": 10 * 2 * 2, "bytes": 10 * 2 * 16 * (40 + 20) * 8, "collectives": 1}, rank


runs.main(globals())
