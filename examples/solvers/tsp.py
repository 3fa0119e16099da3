"""The travelling salesman, on random points. Try: meiko sweep --solver "python3 tsp.py 14" --set first=nearest,farthest

It has fractions, a heuristic, a setting of its own, and children that come with bounds and names.
"""

import math
import random
import sys
from collections.abc import Iterator
from itertools import pairwise

import meiko

Path = tuple[int, ...]


class Tsp(meiko.Problem):
    """A node is a path from city 0."""

    work = {"distance": "2us"}
    settings = {
        "first": {
            "default": "nearest",
            "choices": ["nearest", "farthest"],
            "help": "the city that depth-first search tries first",
            "keeps_solutions": True,
        }
    }

    def __init__(self, cities: int, seed: int = 1) -> None:
        draws = random.Random(seed)
        points = [(draws.random(), draws.random()) for _ in range(cities)]
        self.distance = [[math.dist(one, other) for other in points] for one in points]
        self.node_bytes = 16 + cities

    def length(self, path: Path) -> float:
        return sum(self.distance[one][other] for one, other in pairwise(path))

    def unvisited(self, path: Path) -> list[int]:
        return [city for city in range(len(self.distance)) if city not in path]

    def spanning_tree(self, cities: list[int]) -> float:
        """The weight of the lightest, by Prim's method."""
        nearest = {city: self.distance[cities[0]][city] for city in cities[1:]}
        weight = 0.0
        while nearest:
            self.count("distance", len(nearest))
            joined = min(nearest, key=nearest.__getitem__)
            weight += nearest.pop(joined)
            for city, distance in nearest.items():
                nearest[city] = min(distance, self.distance[joined][city])
        return weight

    def root(self) -> Path:
        return (0,)

    def bound(self, path: Path) -> float:
        """The rest of the tour leaves the path, spans the other cities, and returns."""
        rest = self.unvisited(path)
        if not rest:
            return self.length((*path, 0))
        self.count("distance", len(path) + 2 * len(rest))
        ends = sum(min(self.distance[end][city] for city in rest) for end in (0, path[-1]))
        return self.length(path) + ends + self.spanning_tree(rest)

    def solution(self, path: Path) -> tuple[float, Path] | None:
        return (self.length((*path, 0)), path) if len(path) == len(self.distance) else None

    def branch(self, path: Path) -> Iterator[meiko.Child]:
        ahead = self.distance[path[-1]]
        for city in sorted(self.unvisited(path), key=ahead.__getitem__, reverse=self.setting("first") == "nearest"):
            yield meiko.Child((*path, city), bound=self.length((*path, city, 0)), name=f"to {city}")

    def heuristic(self) -> tuple[float, Path] | None:
        path = self.root()
        while rest := self.unvisited(path):
            path += (min(rest, key=self.distance[path[-1]].__getitem__),)
        return self.solution(path)


if __name__ == "__main__":
    Tsp(int(sys.argv[1])).serve()
