"""Solves each statement on standard input with QICS or SCS, and prints [loss, seconds]."""

import json
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import qics
import scs
from numpy.typing import NDArray
from scipy import sparse

Reals = NDArray[np.float64]
Flatten = Callable[[NDArray[np.complex128]], Reals]
Answer = tuple[float | None, float]


def rows(problem: dict[str, Any], flatten: Flatten) -> list[Reals]:
    """The residuals, the equalities and the inequalities, over the flattened blocks."""

    def row(form: list[tuple[int, list[list[float]]]]) -> Reals:
        matrices = [np.zeros((size, size), np.complex128) for size in problem["block_sizes"]]
        for block, entries in form:
            matrices[block].flat[:] = np.array(entries) @ [1, 1j]
        return np.concatenate([flatten(matrix) for matrix in matrices])

    kinds = ["residuals", "equalities", "inequalities"]
    return [np.array([row(form) for form in problem[kind]]) for kind in kinds]


def with_qics(problem: dict[str, Any]) -> Answer:
    """The variables are the blocks, the slacks, and (t, r) with t >= |r|."""
    residuals, equalities, inequalities = rows(problem, lambda m: m.view(np.float64).ravel())
    count, slacks = len(residuals), len(inequalities)
    matrix = sparse.bmat(
        [
            [residuals, None, np.zeros((count, 1)), -sparse.eye(count)],
            [equalities, None, None, None],
            [inequalities, -sparse.eye(slacks), None, None],
        ]
    ).toarray()
    targets = np.concatenate([np.zeros(count), problem["values"], problem["floors"]])
    cost = np.zeros((matrix.shape[1], 1))
    cost[-count - 1] = 1
    cones = [qics.cones.PosSemidefinite(size, iscomplex=True) for size in problem["block_sizes"]]
    cones += [qics.cones.NonNegOrthant(slacks), qics.cones.SecondOrder(count)]
    model = qics.Model(c=cost, A=matrix, b=targets[:, None], cones=cones)
    found = qics.Solver(model, verbose=0).solve()
    is_solved = found["sol_status"] in ("optimal", "near_optimal")
    return float(found["p_obj"]) ** 2 if is_solved else None, found["solve_time"]


def lower_triangle(matrix: NDArray[np.complex128]) -> Reals:
    """SCS's order: each column's diagonal entry, then the parts of those below it, times √2."""
    columns = (
        np.concatenate([[matrix[j, j].real], (2**0.5 * matrix[j + 1 :, j]).view(np.float64)])
        for j in range(len(matrix))
    )
    return np.concatenate(list(columns))


def with_scs(problem: dict[str, Any]) -> Answer:
    """The variables are the blocks and the residuals. The check needs a tolerance near 1e-7."""
    residuals, equalities, inequalities = rows(problem, lower_triangle)
    count, entries = residuals.shape
    parts = [[residuals, -sparse.eye(count)], [equalities, None], [-inequalities, None]]
    floors = np.array(problem["floors"])
    data = {
        "P": sparse.diags(np.repeat([0.0, 2.0], [entries, count])).tocsc(),
        "A": sparse.bmat([*parts, [-sparse.eye(entries), None]]).tocsc(),
        "b": np.concatenate([np.zeros(count), problem["values"], -floors, np.zeros(entries)]),
        "c": np.zeros(entries + count),
    }
    cones = {"z": count + len(equalities), "l": len(inequalities), "cs": problem["block_sizes"]}
    info = scs.solve(data, cones, eps_abs=1e-7, eps_rel=1e-7, verbose=False)["info"]
    seconds = (info["setup_time"] + info["solve_time"]) / 1e3
    return info["pobj"] if info["status"] == "solved" else None, seconds


solve = {"QICS": with_qics, "SCS": with_scs}[sys.argv[1]]
for line in sys.stdin:
    print(json.dumps(solve(json.loads(line))), flush=True)
