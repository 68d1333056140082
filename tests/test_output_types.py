"""score_hub for samples, categories, cdfs, means and medians."""

import json
import math

import duckdb
import pytest
from hubs import HEADER, ORACLE, TASK, TASK_IDS, hub, model_task, scores, tasks_json
from support import records

ORDER = ["low", "medium", "high"]
PMF_ORACLE = ORACLE + "".join(f"hosp,2025-01-11,01,pmf,{name},{int(name == 'medium')}\n" for name in ORDER)


def config(categories=ORDER, target="hosp", kind="ordinal"):
    task = {
        "task_ids": {"target": {"required": None, "optional": [target]}},
        "output_type": {"pmf": {"output_type_id": {"required": categories}}},
        "target_metadata": [{"target_keys": {"target": target}, "target_type": kind}],
    }
    return json.dumps({"rounds": [{"model_tasks": [task]}]})


def score(db, folder, output_type, values, oracle=PMF_ORACLE, tasks=None, transform="none"):
    forecast = HEADER + "".join(f"\n{TASK},{output_type},{name},{value}" for name, value in values)
    path = hub(folder, forecast, oracle, **{"hub-config/tasks.json": tasks})
    [row] = records(db, "FROM scorecast.score_hub(?, output_type := ?, transform := ?)", path, output_type, transform)
    return dict(list(row.items())[6:])


def test_means_and_medians_take_the_quantile_truth(db, tmp_path):
    assert score(db, tmp_path, "mean", [("NA", 7)]) == {"observed": 10, "se_point": 9, "problem": None}
    assert score(db, tmp_path, "median", [("", 7)]) == {"observed": 10, "ae_point": 3, "problem": None}
    assert score(db, tmp_path, "median", [("", 7)], PMF_ORACLE + "hosp,2025-01-11,01,median,NA,8\n")["ae_point"] == 1
    assert score(db, tmp_path, "mean", [("NA", 7), ("NA", 8)])["problem"].startswith("2 rows")


def test_samples(db, tmp_path):
    assert score(db, tmp_path, "sample", [("a", 8), ("b", 11), ("c", 13)])["crps"] == pytest.approx(8 / 9)
    logged = score(db, tmp_path, "sample", [("a", 0)], transform="log1p")
    assert (logged["crps"], logged["dss"]) == (pytest.approx(math.log(11)), None)
    assert score(db, tmp_path, "sample", [("a", 8), ("a", 9)])["problem"].startswith("a sample id is repeated")


PMF = [("high", 0.3), ("low", 0.2), ("medium", 0.5)]


def test_categories_are_ranked_as_the_hub_lists_them(db, tmp_path):
    expected = {"observed": "medium", "log_score": math.log(2), "rps": 0.13, "problem": None}
    assert score(db, tmp_path, "pmf", PMF, tasks=config()) == pytest.approx(expected)
    assert score(db, tmp_path, "pmf", PMF, tasks=config(["medium", "low", "high"]))["rps"] == pytest.approx(0.34)
    assert score(db, tmp_path, "pmf", [("low", 1)], tasks=config())["rps"] == 1


@pytest.mark.parametrize("tasks", [None, config(target="deaths"), config(kind="nominal"), config(ORDER[:2])])
def test_categories_without_an_order_keep_their_log_score(db, tmp_path, tasks):
    row = score(db, tmp_path, "pmf", PMF, tasks=tasks)
    assert (row["log_score"], row["rps"], row["problem"][:6]) == (pytest.approx(math.log(2)), None, "no rps")


def test_bad_categories(db, tmp_path):
    assert score(db, tmp_path, "pmf", PMF, ORACLE, config())["problem"] == "no observation"
    assert "the sum of probabilities is 0.7" in score(db, tmp_path, "pmf", PMF[1:], tasks=config())["problem"]
    with pytest.raises(duckdb.Error, match=r"score_hub: .*tasks\.json is not valid JSON"):
        score(db, tmp_path, "pmf", PMF, tasks="{")
    with pytest.raises(duckdb.Error, match="score_hub: transform for a pmf is 'sqrt'"):
        score(db, tmp_path, "pmf", PMF, transform="sqrt")


def test_categories_match_in_any_spelling(db, tmp_path):
    upper = [(name.upper(), value) for name, value in PMF]
    assert score(db, tmp_path, "pmf", upper, tasks=config())["rps"] == pytest.approx(0.13)
    assert score(db, tmp_path, "pmf", [("lo", 0.5), ("mid", 0.5)], tasks=config())["log_score"] is None


def test_categories_as_of_a_date_come_from_the_oracle(db, tmp_path):
    oracle = "as_of,location,output_type_id,oracle_value\n2025-01-12,01,low,1\n2025-01-19,01,high,1\n"
    series = {"target-data/time-series.csv": "as_of,location,observation\n2025-01-12,01,7\n"}
    path = hub(tmp_path, f"{HEADER}\n{TASK},pmf,low,1", oracle, **series)
    [row] = records(db, "FROM scorecast.score_hub(?, output_type := 'pmf', as_of := '2025-01-15')", path)
    assert (row["observed"], row["log_score"]) == ("low", 0)


def listed(output_type, ids, kind, version="6.0.0"):
    task = model_task(TASK_IDS, {output_type: {"output_type_id": ids}}, target_type=kind)
    return tasks_json(task, version=version)["hub-config/tasks.json"]


@pytest.mark.parametrize(
    ("kind", "names"), [("discrete", ["10", "2", "9"]), ("date", ["2025-02-01", "2024-12-28", "2025-01-04"])]
)
def test_numbers_and_dates_are_ranked_by_value(db, tmp_path, kind, names):
    oracle = f"location,output_type,output_type_id,oracle_value\n01,pmf,{names[2]},1\n"
    row = score(
        db, tmp_path, "pmf", zip(names, [0.3, 0.2, 0.5], strict=True), oracle, listed("pmf", {"required": names}, kind)
    )
    assert (row["rps"], row["problem"]) == (pytest.approx(0.13), None)


def test_a_split_list_is_a_guess_that_categories_replaces(db, tmp_path):
    tasks = listed("pmf", {"required": ["medium"], "optional": ["low", "high"]}, "ordinal", "3.0.1")
    row = score(db, tmp_path, "pmf", PMF, tasks=tasks)
    assert row["rps"] == pytest.approx(0.34) and "is a guess" in row["problem"]
    assert scores(db, tmp_path, "round(rps, 9), problem", f", output_type := 'pmf', categories := {ORDER}") == [
        (0.13, None)
    ]
    for options, message in [
        ("categories := ['a']", "categories .*'pmf'"),
        ("output_type := 'pmf', categories := ['a', 'a']", "repeated"),
    ]:
        with pytest.raises(duckdb.Error, match=f"score_hub: .*{message}"):
            scores(db, tmp_path, options=f", {options}")


@pytest.mark.parametrize(
    ("thresholds", "oracle"),
    [
        ([5, 10], ORACLE),
        (["5", "10"], "location,output_type,output_type_id,oracle_value\n01,cdf,5.0,0\n01,cdf,1e1,1\n"),
        (["EW9", "EW10"], "location,output_type,output_type_id,oracle_value\n01,cdf,EW9,0\n01,cdf,EW10,1\n"),
        (["2025-01-04", "2025-02-01"], "location,observation\n01,2025-01-18\n"),
    ],
)
def test_a_cdf(db, tmp_path, thresholds, oracle):
    row = score(db, tmp_path, "cdf", zip(thresholds, [0.2, 0.7], strict=True), oracle)
    assert (row["rps"], row["problem"]) == (pytest.approx(0.2**2 + 0.3**2), None)


@pytest.mark.parametrize(
    ("values", "rps", "problem"),
    [
        ([(5, 0.7), (10, 0.2)], 0.7**2 + 0.8**2, "the cdf falls from '5' to '10'"),
        ([(5, 0.2)], 0.2**2, "leaves out the thresholds [10]"),
        ([(5, 0.2), (10, 1.5)], None, "value is 1.5"),
        ([(5, 0.2), ("5.0", 0.3)], None, "is repeated"),
        ([("low", 0.2)], None, "no observation for the threshold 'low'"),
    ],
)
def test_a_bad_cdf(db, tmp_path, values, rps, problem):
    row = score(db, tmp_path, "cdf", values, ORACLE, listed("cdf", {"required": [5, 10]}, "continuous"))
    assert row["rps"] == pytest.approx(rps) and problem in row["problem"]


def test_cdfs_are_scored_on_their_common_thresholds(db, tmp_path):
    thresholds = {"fewer": [5], "more": [5, 10, 20], "usual": [5, 10]}
    files = {
        f"model-output/{model}/2025-01-04-{model}.csv": HEADER + "".join(f"\n{TASK},cdf,{at},0.25" for at in own)
        for model, own in thresholds.items()
    }
    scores = "SELECT rps, problem FROM scorecast.score_hub(?, output_type := 'cdf', models := ?) ORDER BY model"
    fewer, more, usual = db.execute(scores, [hub(tmp_path, **files), list(thresholds)]).fetchall()
    assert fewer[0] is None and "it lacks the thresholds [10]" in fewer[1]
    assert more[0] == usual[0] == 0.25**2 + 0.75**2 and "leaves out the thresholds [20]" in more[1]


@pytest.mark.parametrize(
    ("names", "oracle", "observed"),
    [
        (["52", "1", "2"], "location,observation\n01,1\n", "1"),
        (["Low", "Mid", "High"], "location,output_type_id,oracle_value\n01,Low,0\n01,Mid,1\n01,High,1\n", "<= Mid"),
    ],
)
def test_an_ordinal_cdf_is_in_the_listed_order(db, tmp_path, names, oracle, observed):
    tasks = listed("cdf", {"required": names}, "ordinal")
    row = score(db, tmp_path, "cdf", zip(names, [0.2, 0.7, 1], strict=True), oracle, tasks)
    assert row == {"observed": observed, "rps": pytest.approx(0.13), "problem": None}


def test_a_cdf_with_more_thresholds_than_its_one_rival_is_scored_on_the_shared_ones(db, tmp_path):
    short = f"{HEADER}\n{TASK},cdf,5,0.2"
    path = hub(tmp_path, short, **{"model-output/b/x.csv": f"{short}\n{TASK},cdf,10,0.7"})
    assert scores(db, path, "model, round(rps, 9), problem IS NULL", ", output_type := 'cdf'") == [
        ("a", 0.04, True),
        ("b", 0.04, False),
    ]


@pytest.mark.parametrize(
    ("name", "oracle"),
    [("NA", "location,output_type,output_type_id,oracle_value\n01,pmf,NA,1\n"), ("0.30", "location,value\n01,0.3\n")],
)
def test_unusual_categories(db, tmp_path, name, oracle):
    row = score(
        db, tmp_path, "pmf", [(name, 0.5), ("7", 0.5)], oracle, listed("pmf", {"required": [name, "7"]}, "ordinal")
    )
    assert row["log_score"] == pytest.approx(math.log(2))
