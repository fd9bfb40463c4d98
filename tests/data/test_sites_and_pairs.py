"""Clients and sites that are not the same points: long tables, cost matrices and files of sites."""

import numpy as np
import pandas as pd
import pytest

from gmed.data.loading import load
from gmed.errors import InputError
from tests.data.test_formats import saved, workbook
from tests.data.test_rows import lines

LONG = "km,store,tract,people/5,B,060750479.01,10/0,A,060750479.01,10/7,A,60750479.010,3/2,Total,1.200,4/"
PAIRS = {"pairs": ("tract", "store", "km")}


def listed(dataset):
    pairs = dataset.pairs
    return {
        (int(c), int(s)): cost for c, s, cost in zip(pairs.clients, pairs.sites, pairs.costs, strict=True)
    }


ROWS = [line.split(",") for line in LONG.split("/")[:-1]]


@pytest.mark.parametrize(
    "content",
    [lines(LONG), workbook(Pairs=ROWS), saved(pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_parquet)],
    ids=["text", "excel", "parquet"],
)
def test_ids_stay_text_and_are_numbered_as_they_appear(read, content):
    dataset = read(content, weights="people", **PAIRS)
    assert dataset.row_names == ["060750479.01", "60750479.010", "1.200"]
    assert dataset.site_names == ["B", "A", "Total"]
    assert listed(dataset) == {(0, 0): 5, (0, 1): 0, (1, 1): 7, (2, 2): 2}
    assert (dataset.weights.tolist(), dataset.metric, dataset.X.nnz) == ([10, 3, 4], "costs", 4)


def test_the_digest_covers_pairs_costs_and_weights(read):
    same = [LONG, LONG + "5,B,060750479.01,10/", LONG + "inf,B,1.200,4/", LONG + ",Total,,27/"]
    others = [LONG.replace("7,A", "8,A"), LONG.replace("7,A", "7,B"), LONG + "0,B,1.200,4/"]
    digests = [read(lines(content), **PAIRS).digest for content in same + others]
    digests.append(read(lines(LONG), weights="people", **PAIRS).digest)
    assert len(set(digests[:4])) == 1
    assert len(set(digests)) == 5


@pytest.mark.parametrize(
    ("more", "facts"),
    [
        ("6,B,060750479.01,10", ["'060750479.01' and 'B'", "5 on line 2", "6 on line 6"]),
        ("6,B,1.200,5", ["'1.200'", "4 on line 5", "5 on line 6"]),
        ("-1,B,x,5", ["line 6", "negative"]),
        (",B,x,5", ["line 6", "empty"]),
        ("1,,x,5", ["line 6", "id is empty"]),
        ("inf,B,island,5", ["'island'"]),
    ],
)
def test_a_faulty_long_table_is_refused(refusal, more, facts):
    message = refusal(lines(LONG + more), weights="people", **PAIRS)
    assert all(fact in message for fact in facts), message


def test_under_precomputed_one_direction_stands_for_both(read, refusal):
    content, settings = "1,2,5/2,3,1/3,2,4/", {"pairs": (0, 1, 2), "metric": "precomputed"}
    dataset = read(lines(content), **settings)
    assert dataset.row_names == ["1", "2", "3"]
    assert listed(dataset) == {(0, 1): 5, (1, 0): 5, (1, 2): 1, (2, 1): 4} | {(i, i): 0 for i in range(3)}
    assert "must cost 0" in refusal(lines(content + "2,2,9"), **settings)
    assert "'b' is never listed" in refusal(lines("f,t,d,w/a,b,1,1"), weights="w", **settings)


def test_settings_that_do_not_go_with_pairs(read):
    for settings in ({"metric": "euclidean"}, {"ignore": ["people"]}, {"pairs": ("km", "store")}):
        with pytest.raises(InputError, match="--pairs"):
            read(lines(LONG), **PAIRS | settings)


def test_memory_follows_the_listed_pairs(read):
    dataset = read("c,s,d\n" + "".join(f"c{i},s{i},1\n" for i in range(30_000)), pairs=("c", "s", "d"))
    assert (dataset.pairs.shape, dataset.values.size, len(dataset.pairs.costs)) == (
        (30_000, 30_000),
        0,
        30_000,
    )


def test_san_francisco(public_file):
    path = public_file("SF_network_distance_candidateStore_16_censusTract_205_new.csv")
    dataset = load(str(path), pairs=("DestinationName", "name", "distance"), weights="demand")
    assert (dataset.pairs.shape, dataset.weights.sum()) == ((205, 16), 955_113)
    assert dataset.row_names[0] == "060750479.01"


@pytest.mark.parametrize(
    ("content", "rows", "sites"),
    [
        ("3,inf/0,2/Inf,1", None, None),
        (",N,S/a,3,inf/b,0,2/c,inf,1", ["a", "b", "c"], ["N", "S"]),
        (",7,2/01,3,inf/02,0,2/3,inf,1", ["01", "02", "3"], ["7", "2"]),
        ("client,7,2/5.10,3,inf/6,0,2/9,inf,1", ["5.10", "6", "9"], ["7", "2"]),
    ],
)
def test_a_matrix_of_costs(read, content, rows, sites):
    dataset = read(lines(content), metric="costs")
    assert dataset.values.tolist() == [[3, np.inf], [0, 2], [np.inf, 1]]
    assert (dataset.row_names, dataset.site_names, dataset.n_sites) == (rows, sites, 2)


def test_costs_are_read_literally(read, refusal):
    assert read(lines("0,0,0/1,0,0/4,2,0"), metric="costs").values[0].tolist() == [0, 0, 0]
    assert "write inf" in refusal(lines("a,b/1,/2,3"), metric="costs")


CLIENTS = lines("id,x,y,kind,people/a,0,10,p,1/b,2,30,q,2/c,4,20,q,3/")


@pytest.fixture
def with_sites(read, tmp_path):
    def save_and_load(sites, clients=CLIENTS, **settings):
        (tmp_path / "sites.csv").write_text(lines(sites))
        return read(clients, sites=str(tmp_path / "sites.csv"), **{"weights": "people"} | settings)

    return save_and_load


@pytest.mark.parametrize("sites", ["name;rent;Y;X/N;5;40;8/S;6;10;2", "N,8,40/S,2,10"])
def test_sites_have_the_clients_columns_and_scale(with_sites, sites):
    dataset = with_sites(sites)
    assert (dataset.sites.tolist(), dataset.site_names) == ([[8, 40], [2, 10]], ["N", "S"])
    assert with_sites(sites, columns=["y", "x"]).sites.tolist() == [[40, 8], [10, 2]]
    assert with_sites(sites, scale="range").sites.tolist() == [[2, 1.5], [0.5, 0]]
    expected = (dataset.sites - dataset.values.mean(axis=0)) / dataset.values.std(axis=0)
    np.testing.assert_allclose(with_sites(sites, scale="standard").sites, expected, atol=1e-15)


def test_sites_share_the_codes_of_categories_and_enter_the_digest(with_sites, read):
    dataset = with_sites("x,y,kind/1,1,q/2,2,a", metric="gower")
    assert (dataset.values[:, 2].tolist(), dataset.sites[:, 2].tolist()) == ([1, 2, 2], [2, 0])
    digests = {with_sites(sites).digest for sites in ("x,y/1,1", "x,y/1,2")}
    assert len(digests | {read(CLIENTS, weights="people").digest}) == 3


def test_sites_follow_the_clients_order_of_latitude_and_longitude(with_sites):
    dataset = with_sites("lat,lon/60,10", lines("lon,lat/11,61/12,62"), metric="haversine", weights=None)
    assert (dataset.values[0].tolist(), dataset.sites[0].tolist()) == ([61, 11], [60, 10])


@pytest.mark.parametrize(
    ("sites", "settings", "fact"),
    [
        ("x,z/1,2", {}, "sites.csv: the clients have a column 'y'"),
        ("1,2,3/4,5,7", {}, "sites.csv: the clients have 2 columns"),
        ("x,y/1,2/3,", {}, r"sites.csv: row 1 \(line 3\), column 'y'"),
        ("x,y/1,2/0,0", {"metric": "cosine"}, r"sites.csv: row 1 \(line 3\) is all zeros"),
        ("x,y/1,2", {"metric": "costs"}, "--sites needs a metric on columns"),
    ],
)
def test_faulty_sites_are_refused_in_terms_of_their_file(with_sites, sites, settings, fact):
    with pytest.raises(InputError, match=fact):
        with_sites(sites, **settings)
