"""The versions of the engine whose results are known to be wrong.

What a retired version computed counts as missing: no lookup, query or fill sees it, a new value
does not contradict it, and `gfdb compact` removes it. What was ingested stays.

An engine builds on stored values. So retire every version from the one that brought the fault to
the last before its repair, raise ``ENGINE_VERSION``, and rebuild the shipped tables.
"""

RETIRED_VERSIONS: frozenset[str] = frozenset()
RETIRED_FUNCTIONS = {"2": "Laplace equation"}
"""Of these versions, only the functions that rest on this method are retired."""


def may_hold(table: str, versions: frozenset[str]) -> bool:
    """Whether a file with the rows of these versions has to be filtered."""
    partly = RETIRED_FUNCTIONS if table == "functions" else {}
    return any(version in RETIRED_VERSIONS or version in partly for version in versions)


def is_retired(table: str, version: str, method: str) -> bool:
    """Whether a computed row counts as missing."""
    faulty = RETIRED_FUNCTIONS.get(version) if table == "functions" else None
    return version in RETIRED_VERSIONS or (faulty is not None and faulty in method)
