"""Slow, obvious versions of the paper's procedures, on `costs[point, medoid]` in data rows."""

import math

import numpy as np

TIE = 1 + 1e-9


class Twin:
    def __init__(self, problem):
        self.costs = problem.distances.astype(np.float64)
        self.weights = problem.weights
        self.fixed = set(problem.fixed.tolist())
        self.k = problem.k

    def objective(self, medoids):
        return float(self.weights @ self.costs[:, list(medoids)].min(axis=1))

    def labels(self, medoids):
        medoids = np.array(sorted(medoids))
        labels = medoids[self.costs[:, medoids].argmin(axis=1)]
        labels[medoids] = medoids
        return labels

    def iterate(self, medoids):
        labels, moved = self.labels(medoids), []
        for medoid in medoids:
            members = np.flatnonzero(labels == medoid)
            sums = self.weights[members] @ self.costs[np.ix_(members, members)]
            best = members[sums <= sums.min() * TIE].tolist()
            moved.append(medoid if medoid in best or medoid in self.fixed else best[0])
        return tuple(sorted(moved))

    def algorithm_1(self, medoids):
        medoids = tuple(sorted(medoids))
        while (moved := self.iterate(medoids)) != medoids:
            medoids = moved
        return medoids

    def scores(self, medoids):
        return [
            math.inf if medoid in self.fixed else self.objective(self.iterate(set(medoids) - {medoid}))
            for medoid in medoids
        ]

    def algorithm_2(self, medoids):
        medoids = self.algorithm_1(medoids)
        while len(medoids) > self.k:
            medoids = self.algorithm_1(set(medoids) - {first_least(medoids, self.scores(medoids))})
        return medoids

    def best(self, solutions):
        return first_least(solutions, [self.objective(solution) for solution in solutions])

    def algorithm_3(self, first, second):
        return self.best([self.algorithm_2({*first, medoid}) for medoid in second])

    def algorithm_4(self, first, second):
        return self.algorithm_2({*first, *second})

    def algorithm_5(self, first, second, rng):
        r = math.floor((self.k / 2 - 2) * rng.random() ** 2) + 2
        r = min(max(r, 1), len(second))
        subsets = [rng.permutation(second)[:r].tolist() for _ in range(max(self.k - r, 1))]
        return self.best([self.algorithm_2({*first, *subset}) for subset in subsets])

    def drop_batch(self, medoids, count):
        objective = self.objective(medoids)
        losses = {medoid: self.objective(set(medoids) - {medoid}) - objective for medoid in medoids}
        remaining, spared = list(medoids), set(self.fixed)
        for medoid in sorted(medoids, key=losses.get):
            if medoid not in spared and len(remaining) > len(medoids) - count:
                remaining.remove(medoid)
                spared.add(min(remaining, key=self.costs[medoid].__getitem__))
        return remaining

    def determ_gh(self):
        medoids = tuple(range(len(self.costs)))
        while len(medoids) > 2 * self.k:
            medoids = self.algorithm_1(self.drop_batch(medoids, max(1, (len(medoids) - self.k) // 5)))
        return self.algorithm_2(medoids)


def first_least(items, values):
    return next(item for item, value in zip(items, values, strict=True) if value <= min(values) * TIE)
