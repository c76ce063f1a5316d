"""Solve a plant's planning equations."""

from __future__ import annotations

from functools import partial

from rmdsl.algebra.problem import Problem
from rmdsl.outcome import Compiled
from rmdsl.solvers.interface import Options, Solution, Watch
from rmdsl.solvers.solve import solve
from rmdsl.source.diagnostics import Diagnostic, Warn

# A solver proves a plant of up to about this many units times periods in seconds.
MOST_UNIT_PERIODS_FOR_THE_SOLVER = 240

# The relaxation of tight is so close that these searches near it take longer than the whole tree. RINS stays
# on, as it finds the good plans of a plant too large to prove. goel2003 is slower without any of them.
HIGHS_OPTIONS = {
    "tight": (("mip_heuristic_run_rens", "false"), ("mip_heuristic_run_root_reduced_cost", "false")),
    "goel2003": (),
}


def solve_plant(
    compiled: Compiled, problem: Problem, options: Options, warn: Warn, watch: Watch | None, marginals: bool
) -> Solution:
    is_searched = _is_for_the_search(compiled, problem, options, warn)
    if options.solver == "highs":
        options = options._replace(extra=(*HIGHS_OPTIONS[compiled.request.formulation], *options.extra))
    if not is_searched:
        return solve(problem, options, warn, watch, marginals)
    from rmdsl.planning.search.run import search

    return solve(problem, options, warn, watch, marginals, partial(search, compiled))


def is_site(compiled: Compiled, problem: Problem) -> bool:
    """Whether it is a large plant's own model, in the formulation that the search's models build on."""
    plant = compiled.plant
    assert plant
    is_large = len(plant.units) * plant.periods > MOST_UNIT_PERIODS_FOR_THE_SOLVER
    return is_large and compiled.request.formulation == "tight" and problem.name == "plant_model"


def _is_for_the_search(compiled: Compiled, problem: Problem, options: Options, warn: Warn) -> bool:
    if not (options.search and is_site(compiled, problem)):
        return False
    if options.extra:  # they may be limits, logs or files, and are meant for one run on the whole model
        message = "with options of its own, the solver gets this large plant's whole model and no search"
        hint = "leave them out for a good plan much sooner, or add --no-search to say that this is meant"
        warn(Diagnostic("W640", message, None, hint))
    return not options.extra
