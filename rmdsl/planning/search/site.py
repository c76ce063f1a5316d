"""The problems of one plant: the full model, and those that the files of models/search make of it."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Mapping
from itertools import pairwise

import numpy as np

from rmdsl.algebra.problem import Problem
from rmdsl.gams.special_values import Flags, Floats, Ints
from rmdsl.outcome import Compiled
from rmdsl.planning.columns import block_of, columns_of, equations_with, flags_of, places
from rmdsl.planning.search.restriction import only_restricts
from rmdsl.planning.search.stand_in import needs_every_age, stand_in
from rmdsl.planning.variants import expanded
from rmdsl.plant.gams_statements import parameter, set_of
from rmdsl.plant.labels import label
from rmdsl.plant.twins import twin_groups
from rmdsl.solvers import matrix
from rmdsl.source.errors import InputError
from rmdsl.source.files import shipped_text
from rmdsl.source.text import Source

Sizes = tuple[
    int, ...
]  # for each unit in the plant's order, the number of its size, or 0 if it is not bought

_DATA_MARK = "* The search's data comes here.\n"
_AGE_EQUATIONS = {"eq18_justServiced", "eq18_older", "eq19_oneAge", "eq24_failureRate"}
_SIZE_EQUATIONS = {"eq6_sizeHours", "stops_sizeHours", "eq7_batches", "eq9_leastFill", "eq9_mostFill"}
_PRODUCTION = ("N", "B", "N_size", "N_whole")
_AGES = ("Z", "Z_option", "R_hours", "Uptime")
_DESIGN_AND_SERVICES = ("E", "Ek", "El", "X", "X_busy")
_IDLE_AT_ZERO = (*_PRODUCTION, *_AGES, "X", "El", "lambda", "Y_stretch")  # in a unit that is not bought
_OWN_DOMAINS = {"E_from": ["j", "k"], "E_copied": ["j", "k"], "Y_stretch": ["j", "t", "theta"]}
_MODEST_AGES = 8000  # columns of Z
_COUNTED = ("E", "Ek", "El", "X", "W_task")  # in the coarse model, these are sums over units that are alike


class Site:
    """`full` is the problem that is to be solved. Its bounds may be tighter than the plant's own.

    A unit is known by its place in the plant, from 0.
    """

    def __init__(self, compiled: Compiled, full: Problem) -> None:
        assert compiled.plant
        self.compiled, self.plant, self.full = compiled, compiled.plant, full
        self.names = list(self.plant.units)
        codes = {name.lower(): code for code, name in enumerate(full.labels)}
        self._first_number = codes["1"]
        self._unit_codes = [codes[label(name).lower()] for name in self.names]
        self._compiling = threading.Lock()
        self.gives_bounds = only_restricts(compiled, full)  # whether the problems below are relaxations
        self.alike = self._alike_units()
        self._path_units = self._units_with_paths()

    @property
    def is_modest(self) -> bool:
        """Whether the coarse model is still quick to solve with the uptime of every period."""
        firsts = [units[0] for units in self.alike]
        return bool(
            np.isin(self.units_of(self.full)[columns_of(self.full, "Z")], firsts).sum() <= _MODEST_AGES
        )

    @property
    def is_quick_to_plan(self) -> bool:
        return len(columns_of(self.full, "Z")) <= _MODEST_AGES

    def stand_in(self) -> Site | None:
        """Only if the units that need every age make the plant's own LP slow."""
        slow = [place for place, unit in enumerate(self.plant.units.values()) if needs_every_age(unit)]
        if np.isin(self.units_of(self.full)[columns_of(self.full, "Z")], slow).sum() <= _MODEST_AGES:
            return None
        try:
            compiled, full = expanded(self.compiled._replace(plant=stand_in(self.plant)))
        except InputError:  # an extension uses a symbol that only the plant itself has
            return None
        return Site(compiled, self._within_full(full, flags_of(full, *_COUNTED)))

    def only_sizes(self) -> Sizes | None:
        """The sizes, if the plant leaves no choice of them."""
        full, owners = self.full, self.units_of(self.full)
        columns = columns_of(full, "Ek")
        offered = np.bincount(owners[columns], full.upper[columns], len(self.names))
        is_bought = np.array([unit.required for unit in self.plant.units.values()])
        is_bought[owners[flags_of(full, "E", "Ek") & (full.lower > 0)]] = True
        is_barred = np.zeros_like(is_bought)
        is_barred[owners[flags_of(full, "E") & (full.upper < 1)]] = True
        is_taken = np.bincount(owners[columns], full.lower[columns], len(self.names)) > 0
        if not (is_taken | is_barred | (offered == 0) | (is_bought & (offered == 1))).all():
            return None
        return self.sizes_in(full, np.where(is_taken[owners], full.lower, full.upper * ~is_barred[owners]))

    def coarse(self, groups: int, with_uptime: bool) -> Problem:
        """Only its sizes are whole."""
        ends = sorted({round(self.plant.periods * number / groups) for number in range(groups + 1)})
        members = ((end, t) for start, end in pairwise(ends) for t in range(start + 1, end + 1))
        alike = [[self.names[unit] for unit in units] for units in self.alike]
        copies = ((names[0], self.plant.units[names[0]].copy) for names in alike if len(names) > 1)
        data = [
            set_of("T_group(g_end,t)", members),
            set_of("J_alike(j,j_other)", ((names[0], name) for names in alike for name in names)),
            parameter("J_least(j)", (((name,), max(copy.least, 1)) for name, copy in copies if copy)),
        ]
        files = {"coarse": "\n".join(data)}
        left_out = equations_with(self.full, *_PRODUCTION) | {"eq1_required", "eq17_serviceIfBought"}
        if with_uptime:
            files |= {"uptime": "", "paths": self._path_data()}
            left_out |= _AGE_EQUATIONS
        else:
            left_out |= equations_with(self.full, *_AGES)
        problem = self._expand(files, left_out - {"eq26_profit"}, "Phi_coarse")
        counts = np.zeros(len(self.names))
        counts[[units[0] for units in self.alike]] = list(map(len, self.alike))
        problem = self._within_full(problem, flags_of(problem, *_COUNTED), counts[self.units_of(problem)])
        return matrix.relaxed(problem)._replace(kinds=problem.kinds * flags_of(problem, "E_from", "E_copied"))

    def sized(self, sizes: Sizes) -> Problem:
        """The full model for these sizes, in fewer rows."""
        chosen = ((name, size) for name, size in zip(self.names, sizes, strict=True) if size)
        files = {"sized": set_of("K_chosen(j,k)", chosen), "paths": self._path_data()}
        left_out = _SIZE_EQUATIONS | _AGE_EQUATIONS | {"eq17_serviceIfBought"}
        if not self._may_need_idle_batches():
            left_out.add("sized_leastFill")
        problem = self._expand(files, left_out, "Phi")
        problem = self._within_full(problem, np.ones(problem.column_count, dtype=bool))
        # The rows say so too, but a column that is bounded at 0 need not go to the solver.
        is_idle = np.isin(self.units_of(problem), np.flatnonzero(np.array(sizes) == 0))
        problem.upper[is_idle & flags_of(problem, *_IDLE_AT_ZERO)] = 0
        return problem

    def services(self) -> Problem:
        """Only the design and the services."""
        others = (block.name for block in self.full.column_blocks if block.name not in _DESIGN_AND_SERVICES)
        problem = self._expand({"services": ""}, equations_with(self.full, *others), "Phi_services")
        return self._within_full(problem, flags_of(problem, *_COUNTED))

    def units_of(self, problem: Problem) -> Ints:
        """For each column, its unit, or -1."""
        return self._index_places(problem, "j", self._unit_codes)

    def periods_of(self, problem: Problem) -> Ints:
        """For each column, its period from 0, or -1."""
        first = self._first_number
        return self._index_places(problem, "t", range(first, first + self.plant.periods))

    def sizes_in(self, problem: Problem, levels: Floats) -> Sizes:
        """In a coarse model, the first of the units that are alike holds the counts of them all."""
        block = block_of(problem, "Ek")
        assert block
        columns = columns_of(problem, "Ek")
        owners, numbers = self.units_of(problem)[columns], block.codes[-1] - self._first_number + 1
        counts = np.rint(levels[columns]).astype(int)
        sizes = [0] * len(self.names)
        is_coarse = block_of(problem, "E_from") is not None
        for units in self.alike if is_coarse else [[unit] for unit in range(len(sizes))]:
            own = owners == units[0]
            for unit, size in zip(units, np.repeat(numbers[own], counts[own])[::-1].tolist(), strict=False):
                sizes[unit] = size
        return tuple(sizes)

    def _index_places(self, problem: Problem, index: str, codes: Iterable[int]) -> Ints:
        known = list(codes)
        place = np.full(len(problem.labels), -1)
        place[known] = np.arange(len(known))
        found = np.full(problem.column_count, -1)
        for block in problem.column_blocks:
            symbol = self.compiled.program.symbols.get(block.name.lower())
            domain = [part.name if part else "" for part in getattr(symbol, "domain", ())]
            if index in (domain := _OWN_DOMAINS.get(block.name, domain)):
                found[block.start : block.start + block.size] = place[block.codes[domain.index(index)]]
        return found

    def _expand(self, files: Mapping[str, str], left_out: set[str], objective: str) -> Problem:
        """The plant's own program, then the files with their data, then a solve without some equations."""
        sources = []
        for name, data in files.items():
            text = shipped_text("rmdsl.models", f"search/{name}.gms")
            sources.append(Source(f"search/{name}.gms", text.replace(_DATA_MARK, f"$onEmpty\n{data}\n")))
        declared = {equation.name for equation in self.compiled.program.equations} | {"sized_leastFill"}
        model = " - ".join(["all", *sorted(left_out & declared)])
        solve = f"Model search_model / {model} /;\nsolve search_model using mip maximizing {objective};\n"
        with self._compiling:
            return expanded(self.compiled, *sources, Source("the search's solve", solve))[1]

    def _within_full(self, problem: Problem, columns: Flags, counts: Floats | None = None) -> Problem:
        """With those columns held to their bounds in the full problem, or to `counts` times those."""
        counts = np.ones(problem.column_count) if counts is None else counts
        at = places(problem.column_blocks, self.full.column_blocks)
        shared = columns & (at >= 0) & (counts > 0)
        lower, upper = problem.lower.copy(), problem.upper.copy()
        lower[shared] = np.maximum(lower[shared], counts[shared] * self.full.lower[at[shared]])
        upper[shared] = np.minimum(upper[shared], counts[shared] * self.full.upper[at[shared]])
        return problem._replace(lower=lower, upper=upper)

    def _alike_units(self) -> list[list[int]]:
        """Sets of units with the same data and bounds: twins, or the copies of a `count`."""
        if self.plant.extensions:  # which may tell any two apart
            return [[unit] for unit in range(len(self.names))]
        twins = {block[0]: group[0][0] for group in twin_groups(self.plant) for block in group}
        owners = np.where(flags_of(self.full, *_COUNTED), self.units_of(self.full), -1)
        kinds = [
            unit.copy.block if unit.copy else twins.get(name, name) for name, unit in self.plant.units.items()
        ]
        bounds = [
            (self.full.lower[owners == unit].tobytes(), self.full.upper[owners == unit].tobytes())
            for unit in range(len(kinds))
        ]
        sets: dict[object, list[int]] = {}
        for place, (unit, kind) in enumerate(zip(self.plant.units.values(), kinds, strict=True)):
            # Copies are tied to each other, so they are counted all together or not at all.
            is_apart = unit.copy and any(
                other == kind and own != bounds[place] for other, own in zip(kinds, bounds, strict=True)
            )
            sets.setdefault(place if is_apart else (kind, bounds[place]), []).append(place)
        return list(sets.values())

    def _units_with_paths(self) -> list[str]:
        """The units whose ages only (18), (19) and (24) hold."""
        full = self.full
        if not self.gives_bounds:
            return []
        is_other_row: Flags = np.ones(full.row_count, dtype=bool)
        for block in full.row_blocks:
            is_other_row[block.start : block.start + block.size] = block.name not in _AGE_EQUATIONS
        is_needed = (full.lower > 0) | (full.upper < 1)
        is_needed[matrix.entry_columns(full)[is_other_row[full.rows]]] = True
        needed = set(self.units_of(full)[is_needed & flags_of(full, "Z", "X_busy")].tolist())
        return [name for place, name in enumerate(self.names) if place not in needed]

    def _may_need_idle_batches(self) -> bool:
        """Whether a plan can gain by more batches than its amounts need."""
        full = self.full
        names = equations_with(full, "N", "N_size")
        is_extended = any(block.span.source.path for block in full.row_blocks if block.name in names)
        is_forced = full.lower[columns_of(full, "N", "N_size")].any()
        return bool(self.plant.whole_batches or is_extended or is_forced or not self.gives_bounds)

    def _path_data(self) -> str:
        return set_of("J_path(j)", ((name,) for name in self._path_units))
