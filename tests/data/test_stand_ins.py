import numpy as np
import pytest

from gmed.data import catalog
from gmed.data.loading import load
from gmed.data.published import paper_tables
from gmed.data.stand_ins import _SplitMix

SHAPES = {"30T122A": (767, 13), "5514BC1T2-9A5": (91, 173), "1526TL1": (1234, 157)}


def test_the_generator_equals_one_on_python_s_integers():
    state, expected = 42, []
    for _ in range(50):
        value = state = (state + 0x9E3779B97F4A7C15) % 2**64
        value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        value = (value ^ value >> 27) * 0x94D049BB133111EB % 2**64
        expected.append((value ^ value >> 31) % 1001)
    random = _SplitMix(42)
    assert [*random.below(1001, 20), *random.below(1001, 30)] == expected


@pytest.mark.parametrize("name", SHAPES)
def test_a_stand_in_is_pinned_and_labelled(data_folder, name):
    dataset = load(name.lower())
    assert (dataset.values.shape, dataset.digest) == (SHAPES[name], catalog.find(name).digest)
    assert (dataset.stand_in, dataset.catalog_name, dataset.k) == (True, None, 10)
    assert "stand-in" in dataset.notes[0]
    assert load(name, scale="standard").stand_in
    assert not paper_tables(dataset.digest, 10, "manhattan", name, False)


@pytest.mark.parametrize("name", SHAPES)
def test_a_stand_in_is_hard_enough_to_tell_algorithms_apart(data_folder, name):
    import kmedoids
    from scipy.spatial.distance import cdist

    values = load(name).values
    distances = cdist(values, values, "cityblock")
    starts = [np.random.default_rng(seed).choice(len(values), 10, replace=False) for seed in range(20)]
    swapped = [kmedoids.fasterpam(distances, start.copy(), n_cpu=1).loss for start in starts]
    alternated = [kmedoids.alternating(distances, start.copy()).loss for start in starts]
    assert min(alternated) > 1.005 * min(swapped)
    assert max(swapped) > 1.0001 * min(swapped)
    assert values.std(axis=0).max() > 5 * values.std(axis=0).min()
    assert np.abs(np.corrcoef(values.T)).mean() > 0.2


def test_the_real_file_replaces_the_stand_in(data_folder):
    values = np.random.default_rng(0).random(SHAPES["30T122A"])
    np.savetxt(data_folder / "30T122A.csv", values, delimiter=";")
    real = load("30T122A")
    np.testing.assert_array_equal(real.values, values)
    assert (real.stand_in, real.catalog_name) == (False, "30T122A")
    assert [table.number for table in paper_tables(real.digest, 10, "manhattan", real.name, False)] == [1]
    for changed in (load("30T122A", scale="range"), load("30T122A", ignore=[0])):
        assert not paper_tables(changed.digest, 10, "manhattan", changed.name, False)


def test_a_saved_stand_in_is_still_one(data_folder):
    np.savetxt(data_folder / "30T122A.csv", load("30T122A").values, delimiter=",")
    copy = load("30T122A")
    assert (copy.stand_in, copy.catalog_name) == (True, None)
