"""What the shipped tables hold. Each plan is a workload, given the most loops that it may have."""

from collections.abc import Callable

from gfdb.fill.goals import Workload, single_goal, theory_workload
from gfdb.graphs.feynman import PHI3, PHI4, THEORIES
from gfdb.graphs.generate import primitives, three_point_graphs
from gfdb.store.locations import shipped_folder
from gfdb.store.store import Store


def functions(internal_vertices: int) -> Workload:
    """Every graphical function with plain edges, to ε², in both theories."""
    graphs = (
        graph
        for theory in THEORIES
        for internal in range(1, internal_vertices + 1)
        for graph in three_point_graphs(theory, internal)
    )
    return Workload(goals=[single_goal(graph, 2) for graph in graphs])


def primitive_periods(loops: int) -> Workload:
    """Every primitive period of φ⁴, if need be as an open constant."""
    graphs = (graph for order in range(1, loops + 1) for graph in primitives(PHI4, order))
    return Workload(goals=[single_goal(graph, 0, listed=True) for graph in graphs])


def shipped_periods(loops: int) -> Workload:
    """The periods that data/ lists, to the same orders. Their values are not read."""
    shipped = Store(shipped_folder("data"), shipped=False)
    with shipped.pinned():
        orders = {result.id: result.fact.value.known_to for result in shipped.results("period")}
        goals = [single_goal(shipped.target(key), k, listed=True) for key, k in orders.items()]
    return Workload(goals=[goal for goal in goals if goal.group.loops <= loops])


# Each plan leaves tables of families that shorten the next.
PLANS: dict[str, tuple[Callable[[int], Workload], int]] = {
    "phi4": (lambda loops: theory_workload(PHI4, loops, None, False), 8),
    "phi4-self-energy": (lambda loops: theory_workload(PHI4, loops, None, True), 7),
    "phi3": (lambda loops: theory_workload(PHI3, loops, None, False), 6),
    "phi3-self-energy": (lambda loops: theory_workload(PHI3, loops, None, True), 5),
    "functions": (functions, 3),
    "primitives": (primitive_periods, 8),
    "periods": (shipped_periods, 8),
}
PRECISIONS = {"phi4": 2e-5, "phi3": 1e-4}
"""The relative errors to which the highest order of β is sampled."""
PROPAGATORS = {"0-a 0-b a-c a-d b-c b-e c-f d-e d-f e-1 f-1": 1}
"""Masters in momentum space that would make a lookup wait, with their orders in ε."""
