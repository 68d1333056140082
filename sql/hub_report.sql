{% from "parts/snippets.sql" import best_first %}
WITH
{% include "parts/hub_forecasts.sql" %},

-- A hub need not have targets or horizons, and these two are then NULL.
scored AS MATERIALIZED (
    SELECT model, target, horizon, task_number, rows, transform,
        {{ rust[scorer] }}(truth, rows, transform, {{ shift }}) AS metrics,
        {{ rust.transformed }}([truth.number], transform, {{ shift }})[1] AS observed
    FROM (SELECT *, {{ transform }} AS transform FROM forecasts)
),

-- The sources of the five summaries below, which are the queries of the macros of the same names.
scores AS (SELECT model, target, horizon, task_number, unnest(metrics) FROM scored),
quantiles AS (
    SELECT model, target, task_number, observed,
        unnest({{ rust.unpack_levels }}(rows, NULL)) AS quantile_level,
        unnest({{ rust.transformed }}({{ rust.unpack_numbers }}(rows), transform, {{ shift }})) AS predicted
    FROM scored
    WHERE NOT isnan(metrics.wis)
),
leaderboard AS ({{ leaderboard }}),
leaderboard_by_horizon AS ({{ leaderboard_by_horizon }}),
coverage AS ({{ coverage }}),
quantile_pit AS ({{ quantile_pit }}),
similarity AS (WITH _sc_source AS (FROM quantiles), {{ distances }} SELECT contest.target, * FROM distances),

-- Problems that differ only in their numbers are counted together.
problems AS (
    SELECT target, model, count(*) AS forecasts, coalesce(NOT isnan(wis), false) AS is_scored,
        min(problem) AS example, count(DISTINCT problem) > 1 AS varies
    FROM scores
    WHERE problem IS NOT NULL
    GROUP BY target, model, is_scored, regexp_replace(problem, '-?[0-9][-0-9.e, ]*', '', 'g')
)

-- src/report/summaries.rs has these structs.
SELECT {{ rust.write_page }}(
    { path: {{ path }}, target: {{ target }}, transform: {{ transform }}, baseline: {{ baseline }}, as_of: {{ as_of }}::VARCHAR,
        models: {{ models }}::VARCHAR, first_round: {{ first_round }}::VARCHAR, last_round: {{ last_round }}::VARCHAR },
    coalesce(standings, []), coalesce(horizons, []), coalesce(intervals, []), coalesce(bins, []), coalesce(pairs, []), coalesce(problems, [])
) AS html
FROM (
    SELECT list(struct_pack(
        target, model, n, n_unscored, relative_skill, scaled_relative_skill, wis, overprediction, underprediction, dispersion,
        ae_median, bias, interval_coverage_50, interval_coverage_90) ORDER BY {{ best_first("wis") }}) AS standings
    FROM leaderboard AS result
),
    (SELECT list(struct_pack(target, model, horizon, relative_skill)) AS horizons FROM leaderboard_by_horizon),
    (SELECT list(struct_pack(target, model, interval_range, interval_coverage)) AS intervals FROM coverage),
    (SELECT list(struct_pack(target, model, lower, upper, density) ORDER BY model ASC, lower ASC) AS bins FROM quantile_pit),
    (SELECT list(struct_pack(target, model_a, model_b, cramer_distance)) AS pairs FROM similarity),
    (SELECT list(struct_pack(target, model, forecasts, is_scored, example, varies) ORDER BY model ASC, example ASC) AS problems FROM problems)
