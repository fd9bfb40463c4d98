import pytest

from kmedoids_core.algorithms.paper import genetic
from kmedoids_core.local.eliminate.elimination import Scored
from kmedoids_core.model.budget import Budget
from tests.paper.cases import new_search, random_problem
from tests.paper.twins import Twin

PROBLEM = random_problem(0, "continuous", 200, 6)


def parents_met(children, make_child, improves_newcomers=True):
    parents = []

    def crossover(search, mother, father):
        parents.append((mother, father))
        return make_child(len(parents))

    search = new_search(PROBLEM, budget=Budget(iterations=children))
    genetic.evolve(search, genetic.Variant(crossover, improves_newcomers))
    return parents


@pytest.mark.parametrize(("children", "size"), [(0, 20), (399, 20), (400, 21), (2401, 50), (10**6, 50)])
def test_population_size(children, size):
    assert genetic.population_size(children) == size


@pytest.mark.parametrize("name", genetic.VARIANTS)
def test_only_gagh_leaves_its_members_random(name):
    [parents] = parents_met(1, lambda _: Scored(1.0, ()), genetic.VARIANTS[name].improves_newcomers)
    assert [Twin(PROBLEM).algorithm_1(parent) == parent for parent in parents] == [name != "gagh"] * 2


def test_a_child_enters_the_population_once():
    parents = parents_met(300, lambda _: Scored(1.0, ("child",)))
    assert {pair.count(("child",)) for pair in parents} == {0, 1}


def test_the_best_member_never_loses_a_tournament():
    parents = parents_met(390, lambda number: Scored(float(number), ("child", number)))
    assert any(("child", 1) in pair for pair in parents[-100:])


def test_the_population_grows():
    parents = parents_met(900, lambda _: Scored(1.0, ("child",)), improves_newcomers=False)
    early, late = ({parent for pair in part for parent in pair} for part in (parents[1:400], parents[700:]))
    assert (len(early), len(late)) == (20, 30)


def children_before_algorithm_1(crossover, mother, father):
    search = new_search(PROBLEM)
    search.improve = lambda medoids: medoids
    return {crossover(search, mother, father) for _ in range(300)}


def test_ga_fix_takes_any_k_medoids_of_the_parents():
    children = children_before_algorithm_1(genetic.shuffle_pool, (0, 1, 2, 3, 4, 5), (0, 1, 2, 3, 4, 6))
    assert children == {tuple(row for row in range(7) if row != left_out) for left_out in range(7)}


def test_ga_classical_mixes_positions_and_replaces_repeats():
    children = children_before_algorithm_1(genetic.mix_positions, (0, 1, 2, 3, 4, 6), (0, 1, 2, 3, 5, 7))
    assert children == {(0, 1, 2, 3, fifth, sixth) for fifth in (4, 5) for sixth in (6, 7)}
    children = children_before_algorithm_1(genetic.mix_positions, (0, 1, 2, 3, 4, 5), (0, 1, 2, 3, 5, 6))
    assert {len(set(child)) for child in children} == {6}
    assert any(child[-1] > 6 for child in children)
