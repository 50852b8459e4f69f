"""The experiments behind the paper's tables, under the names of their records in `data/runs`."""

from collections.abc import Iterable
from dataclasses import replace

from mkoa.problems.catalog import SUITES
from mkoa.running.driver import DEFAULT_ITERATIONS
from mkoa.study import Protocol

NINE = ["MKOA", "KOA", "HHO", "DBO", "WOA", "GWO", "SSA", "GTO", "VPPSO"]
SINGLE_STRATEGIES = ["KOA1", "KOA2", "KOA3", "KOA4"]
CHAMPIONS = ["DE", "JADE", "SHADE", "L-SHADE", "SOGWO", "EJAYA"]

# Other readings of the paper. A label starts with the algorithm that it is a reading of.
AS_PRINTED = {
    "KOA (printed)": ["koa", {"reading": "printed"}],
    "SSA (printed)": ["ssa", {"scout_share": 0.1}],
}
RANDOM_OPPOSITION = {"MKOA (random opposition)": ["mkoa", {"opposition": "random"}]}

_CEC2017 = Protocol("cec2017", SUITES["cec2017"], NINE, dim=30, max_iter=500)
_PORT = Protocol("cec2019-port", SUITES["cec2019-port"], NINE, max_iter=500)
PAPER = {
    "cec2017": _CEC2017,
    "cec2017_as_printed": replace(_CEC2017, algorithms=AS_PRINTED),
    "cec2019_port": _PORT,
    "cec2019_official": replace(_PORT, suite="cec2019"),
    "ablation": replace(_PORT, algorithms=["MKOA", "KOA", *SINGLE_STRATEGIES], max_iter=100),
    "champions": replace(
        _PORT, algorithms=["MKOA", "KOA", *CHAMPIONS], max_iter=None, max_evals=10_000
    ),
    "champions_mkoa_by_iterations": replace(_PORT, algorithms=["MKOA"], max_iter=333),
    "truss": Protocol("engineering", ["three_bar_truss"], NINE, max_iter=500),
    "spring": Protocol("engineering", ["spring"], NINE, max_iter=500),
    "vessel": Protocol("engineering", ["pressure_vessel"], NINE, max_iter=500),
}


def departures(protocol: Protocol, paper: Protocol) -> list[str]:
    """Where a protocol is not the paper's. Any seed will do, and any choice of algorithms."""
    if protocol.max_iter is None and protocol.max_evals is None:
        protocol = replace(protocol, max_iter=DEFAULT_ITERATIONS)
    found = [
        f"`{name}` is {getattr(protocol, name)}, not {getattr(paper, name)}"
        for name in ("suite", "dim", "runs", "pop_size", "max_iter", "max_evals")
        if getattr(protocol, name) != getattr(paper, name)
    ]
    if set(protocol.functions) != set(paper.functions):
        found.append(f"it has {len(protocol.functions)} of the {len(paper.functions)} functions")
    return found


def base_of(label: str) -> str:
    """The paper's column for a label: "KOA (printed)" is compared with "KOA"."""
    return label.partition(" ")[0]


def readings_of(protocol: Protocol, readings: dict[str, list]) -> Protocol:
    """The protocol for other readings of the algorithms that it has. It may have none."""
    wanted = {
        label: entry for label, entry in readings.items() if base_of(label) in protocol.methods
    }
    return replace(protocol, algorithms=wanted)


def only(protocol: Protocol, labels: Iterable[str]) -> Protocol:
    """The protocol for those of `labels` that it has. It may have none."""
    return replace(protocol, algorithms=[label for label in labels if label in protocol.methods])


def mkoa_by_iterations(protocol: Protocol) -> Protocol:
    """Table A1's MKOA: as many iterations as the budget would buy at N evaluations each."""
    by_budget = protocol.max_evals and max(1, protocol.max_evals // protocol.pop_size)
    return replace(
        only(protocol, ["MKOA"]), max_iter=protocol.max_iter or by_budget, max_evals=None
    )
