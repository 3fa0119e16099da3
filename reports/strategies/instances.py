"""The instances, each as the text of a file that follows from a size and a seed."""

import hashlib
import math
from fractions import Fraction
from itertools import combinations

MODULUS = 2**31 - 1


class Draws:
    """Taillard's linear congruential generator, which no release of Python or of a library can change."""

    def __init__(self, seed: int) -> None:
        self.state = seed

    @classmethod
    def named(cls, name: str) -> "Draws":
        # Seeds such as 1, 2 and 3 would give streams that are multiples of each other.
        digest = hashlib.sha256(name.encode()).digest()
        return cls(1 + int.from_bytes(digest, "big") % (MODULUS - 1))

    def between(self, low: int, high: int) -> int:
        """A whole number, with both ends included."""
        self.state = self.state * 16807 % MODULUS
        return low + self.state * (high - low + 1) // MODULUS


def table(rows: list[list[int]]) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def qap(draws: Draws, height: int, width: int) -> str:
    """Like Nugent's, which the paper solves: walking distances on a grid, and small flows of which a third are 0."""
    places = [(y, x) for y in range(height) for x in range(width)]
    distances = [[abs(y - v) + abs(x - u) for v, u in places] for y, x in places]
    flows = [[0] * len(places) for _ in places]
    for one, other in combinations(range(len(places)), 2):
        flow = max(0, draws.between(-4, 10))
        flows[one][other] = flow
        flows[other][one] = flow
    return table([[len(places)], *distances, *flows])


def job_shop(draws: Draws, jobs: int, machines: int) -> str:
    """Taillard's: times from 1 to 99, and each job visits every machine in a random order."""
    times = [[draws.between(1, 99) for _ in range(machines)] for _ in range(jobs)]
    rows = [[jobs, machines]]
    for job in range(jobs):
        route = list(range(machines))
        for step in range(machines):
            other = draws.between(step, machines - 1)
            route[step], route[other] = route[other], route[step]
        operations = zip(route, times[job], strict=True)
        rows.append([number for operation in operations for number in operation])
    return table(rows)


def flow_shop(draws: Draws, jobs: int, machines: int) -> str:
    """Taillard's: times from 1 to 99, in a row for each machine."""
    times = [[draws.between(1, 99) for _ in range(jobs)] for _ in range(machines)]
    return "# flow shop\n" + table([[jobs, machines], *times])


def knapsack(draws: Draws, count: int) -> str:
    """Strongly correlated: a profit is its weight plus 100, and half of the total weight fits."""
    weights = [draws.between(1, 1000) for _ in range(count)]
    items = [[weight + 100, weight] for weight in weights]
    # The example's bound is right only with the best ratio first.
    items.sort(key=lambda item: Fraction(item[1], item[0]))
    return table([[sum(weights) // 2], *items])


def depots(draws: Draws, sites: int, customers: int) -> str:
    """Like the example `depots.mps`: which depots to open, and which one serves each customer."""
    demands = [draws.between(5, 12) for _ in range(customers)]
    homes = [(draws.between(0, 1000), draws.between(0, 1000)) for _ in range(customers)]
    share = sum(demands) // sites

    lines = ["NAME depots", "ROWS", " N cost"]
    lines += [f" E serve{customer}" for customer in range(customers)]
    lines += [f" L room{site}" for site in range(sites)]
    lines += ["COLUMNS", " first 'MARKER' 'INTORG'"]
    columns = []
    for site in range(sites):
        x = draws.between(0, 1000)
        y = draws.between(0, 1000)
        rent = draws.between(1000, 2000)
        # With room for its share and for one customer more, the depots together can always serve all.
        room = share + max(demands) + draws.between(0, share // 2)
        columns.append(f"open{site}")
        lines.append(f" open{site} cost {rent} room{site} {-room}")
        for customer, (u, v) in enumerate(homes):
            column = f"x{site}_{customer}"
            distance = math.isqrt((x - u) ** 2 + (y - v) ** 2)
            columns.append(column)
            lines.append(f" {column} cost {distance} serve{customer} 1")
            lines.append(f" {column} room{site} {demands[customer]}")
    lines += [" last 'MARKER' 'INTEND'", "RHS"]
    lines += [f" rhs serve{customer} 1" for customer in range(customers)]
    lines += ["BOUNDS"]
    lines += [f" BV limit {column}" for column in columns]
    lines += ["ENDATA"]
    return "\n".join(lines) + "\n"
