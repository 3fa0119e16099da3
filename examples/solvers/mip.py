"""A MIP solver on HiGHS's LP relaxations. Try: meiko run depots.mps --solver "python3 mip.py" --gap 1%

It needs `pip install highspy`.
"""

import math
import sys
from typing import Any

import highspy

import meiko

# `limits` has the bounds that branching has given to columns. Bounding adds `fractional`: a column and its value.
Node = dict[str, Any]

WHOLE_WITHIN = 1e-6
Status = highspy.HighsModelStatus
Kind = highspy.HighsVarType


class Mip(meiko.Problem):
    work = {"lp": "2ms", "simplex_iteration": "300us"}  # assumed

    def __init__(self, path: str) -> None:
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("solver", "simplex")
        if self.highs.readModel(path) == highspy.HighsStatus.kError:
            raise ValueError(f"HiGHS cannot read {path}")
        lp = self.highs.getLp()
        if self.highs.getHessianNumNz() or set(lp.integrality_) - {Kind.kInteger, Kind.kContinuous}:
            raise ValueError(f"{path} is quadratic, or has semi-continuous columns")
        self.sense = "maximise" if lp.sense_ == highspy.ObjSense.kMaximize else "minimise"
        self.names = list(lp.col_names_)
        self.whole = [column for column, kind in enumerate(lp.integrality_) if kind == Kind.kInteger]
        self.limits = list(zip(map(float, lp.col_lower_), map(float, lp.col_upper_), strict=True))
        self.node_bytes = 32 + 8 * len(self.whole)
        for column in self.whole:
            self.highs.changeColIntegrality(column, Kind.kContinuous)

    def root(self) -> Node:
        return {"limits": {}}

    def bound(self, node: Node) -> float:
        for column in self.whole:
            self.highs.changeColBounds(column, *node["limits"].get(column, self.limits[column]))
        # From a warm start, the vertex and the iterations would depend on the LPs before this one.
        self.highs.clearSolver()
        self.highs.run()
        self.count("lp")
        self.count("simplex_iteration", max(self.highs.getInfo().simplex_iteration_count, 0))
        status = self.highs.getModelStatus()
        if status == Status.kInfeasible:
            return self.infeasible
        if status != Status.kOptimal:
            raise ValueError(f"HiGHS says of a relaxation: {self.highs.modelStatusToString(status)}")
        values = self.highs.getSolution().col_value
        distances = {column: abs(values[column] - round(values[column])) for column in self.whole}
        if max(distances.values(), default=0) > WHOLE_WITHIN:
            column = max(distances, key=distances.__getitem__)
            node["fractional"] = (column, float(values[column]))
        return float(self.highs.getObjectiveValue())

    def solution(self, node: Node) -> tuple[float, dict[str, float]] | None:
        if "fractional" in node:
            return None
        values = zip(self.names, self.highs.getSolution().col_value, strict=True)
        return self.highs.getObjectiveValue(), {name: round(value, 9) for name, value in values if abs(value) > 1e-9}

    def branch(self, node: Node) -> list[meiko.Child]:
        column, value = node["fractional"]
        lower, upper = node["limits"].get(column, self.limits[column])
        below = math.floor(value)
        sides = [((lower, below), f"≤ {below}"), ((below + 1, upper), f"≥ {below + 1}")]
        if value - below < 0.5:
            sides.reverse()
        return [
            meiko.Child({"limits": {**node["limits"], column: limits}}, name=f"{self.names[column]} {words}")
            for limits, words in sides
            if limits[0] <= limits[1]
        ]


if __name__ == "__main__":
    Mip(sys.argv[1]).serve()
