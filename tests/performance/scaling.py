"""Predicts the parallel efficiency on many ranks, from the traffic on a few and the rate on one."""

import math

from measures import medians, rate, traffic, wave

# The machine is assumed: seconds a message, the ranks of a node, and bytes a second of its 100 Gbit/s link.
LATENCY, NODE, BANDWIDTH = 2e-6, 128, 1.25e10
RANKS, STAGES = 10_000, 10


def efficiency(dim, cells, stage_rate, messages, bytes_per_border):
    """The share of a step that is work, on the rank with the most traffic. `cells` are those of a rank."""
    work = cells / stage_rate
    border = cells ** (1 - 1 / dim)
    modes, means = math.comb(3 + dim, dim), 1 + 2 * dim  # Those of the cell and its faces.

    # Only the border of a node's whole part crosses its link.
    transfer = bytes_per_border * (NODE * cells) ** (1 - 1 / dim) / BANDWIDTH

    # The modes travel while the inner cells are worked on. The means are taken to hide behind nothing.
    inner = work * max(1 - 2 * dim * border / cells, 0)
    of_means = transfer * means / (modes + means)
    waiting = messages * LATENCY + max(transfer - of_means - inner, 0) + of_means
    reduction = 2 * math.log2(RANKS) * LATENCY
    return STAGES * work / (STAGES * (work + waiting) + reduction)


def scaling():
    # A prime number of ranks cuts p4est's curve into ragged parts, as most numbers do.
    for dim, cells, ranks, end_time in [(2, 128, 23, 0.04), (3, 24, 23, 0.04)]:
        sent = traffic(dim, cells, ranks)
        messages = max(rank["messages"] for rank in sent) / STAGES
        bytes_per_border = (
            max(rank["bytes"] for rank in sent) / STAGES / (cells**dim / ranks) ** (1 - 1 / dim)
        )
        case = wave(dim, 64 if dim == 2 else 16, end_time, {"Limiter/Type": "is l2"})
        stage_rate = 1e6 * medians(lambda: rate(case))[0]
        print(
            f"{dim}D: {stage_rate:.3g} cell-stages/s; on {ranks} ranks of n cells a stage sends at most "
            f"{messages:.0f} messages and {bytes_per_border:.0f} n^({dim - 1}/{dim}) bytes"
        )
        for n in (100, 1000, 10_000, 100_000):
            share = efficiency(dim, n, stage_rate, messages, bytes_per_border)
            print(f"  predicted efficiency on {RANKS} ranks of {n} cells: {share:.2f}", flush=True)
