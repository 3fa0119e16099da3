"""A 0/1 knapsack. Try: meiko run knapsack-50.txt --solver "python3 knapsack.py" -p 8"""
import sys

import meiko


class Knapsack(meiko.Problem):
    sense = "maximise"
    node_bytes = 24
    work = {"operation": None}

    def __init__(self, path: str) -> None:
        with open(path) as file:  # the capacity, then a profit and a weight on each line, the best ratio first
            [self.capacity], *self.items = [list(map(int, line.split())) for line in file if line.strip()]

    def root(self) -> tuple[int, ...]:
        return (0, 0, 0, self.capacity)  # the next item, the bits of those taken, their profit, and the room left

    def bound(self, node: tuple[int, ...]) -> int:
        first, _, profit, room = node
        for gain, weight in self.items[first:]:
            self.count("operation", 20)
            if weight > room:
                return profit + gain * room // weight
            profit, room = profit + gain, room - weight
        return profit

    def solution(self, node: tuple[int, ...]) -> tuple[int, list[int]] | None:
        packed = [item for item in range(len(self.items)) if item >= node[0] or node[1] >> item & 1]
        fits = sum(self.items[item][1] for item in packed) <= self.capacity
        return (sum(self.items[item][0] for item in packed), packed) if fits else None

    def branch(self, node: tuple[int, ...]) -> list[tuple[int, ...]]:
        item, taken, profit, room = node
        gain, size = self.items[item]
        return [(item + 1, taken | n << item, profit + n * gain, room - n * size) for n in (0, 1) if n * size <= room]

if __name__ == "__main__":
    Knapsack(sys.argv[1]).serve()
