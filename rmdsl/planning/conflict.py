"""The conflict of a plant with no plan. In a large plant it is first sought in some small parts."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from rmdsl.algebra.problem import FREE, Problem
from rmdsl.outcome import Compiled
from rmdsl.planning.columns import rows_with
from rmdsl.planning.search.mips import is_infeasible
from rmdsl.planning.search.site import Site
from rmdsl.planning.solve import is_site
from rmdsl.solvers.conflict import find_conflict
from rmdsl.solvers.interface import Conflict
from rmdsl.solvers.monitor import Monitor, stdout_diverted

_FIRST_PERIODS = (1, 3)
_SHARE_FOR_A_PART = 0.1  # of the time


def plant_conflict(compiled: Compiled, problem: Problem, seconds: float) -> tuple[Problem, Conflict | None]:
    """With the problem whose rows and columns the conflict counts."""
    monitor = Monitor(seconds)
    if is_site(compiled, problem):
        with stdout_diverted(), monitor.catching_ctrl_c():
            for part in _parts(Site(compiled, problem)):
                with monitor.at_most(_SHARE_FOR_A_PART * seconds):
                    if is_infeasible(part, monitor):
                        problem = part
                        break
    return problem, None if monitor.interrupted else find_conflict(problem, monitor.seconds_left or 0.0)


def _parts(site: Site) -> Iterator[Problem]:
    full, periods = site.full, site.periods_of(site.full)
    if site.gives_bounds:
        yield site.services()
    for count in _FIRST_PERIODS:
        yield full._replace(senses=np.where(rows_with(full, periods >= count), np.uint8(FREE), full.senses))
