{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import by_columns, by_order, is_first_copy %}
WITH
{% include "parts/tasks.sql" %},
{% include "parts/intervals.sql" %},

standings AS (
    SELECT contest, unnest({{ aggregate("standings", "ids", "scores", "baseline_id", filter="is_first") }}, recursive := true)
    FROM (SELECT *, {% call is_first_copy() %}len(ids) * len(ids){% endcall %} AS is_first FROM tasks, checks)
    GROUP BY contest
),
verdicts AS (
    SELECT contest, model,
        min(ratio) FILTER (compare_against = baseline_id) AS ratio,
        min(ratio_lower) FILTER (compare_against = baseline_id) AS ratio_lower,
        min(ratio_upper) FILTER (compare_against = baseline_id) AS ratio_upper,
        count(*) FILTER (pval < 1 - confidence AND difference < 0) AS beats,
        count(*) FILTER (pval < 1 - confidence AND difference > 0) AS beaten_by
    FROM (SELECT contest, unnest([test.forth, test.back], recursive := true), {{ confidence }}::DOUBLE AS confidence FROM tests), checks
    GROUP BY contest, model
),
result AS (
    SELECT entrants.contest, entrants.model, rank, coalesce(n, 0) AS n, share, score, relative_skill, win_rate,
        CASE WHEN id = baseline_id AND has_ratios THEN 1 ELSE COLUMNS('^ratio.*') END AS '\0',
        coalesce(beats, 0) AS beats, coalesce(beaten_by, 0) AS beaten_by
    FROM entrants
    LEFT JOIN standings ON standings.contest IS NOT DISTINCT FROM entrants.contest AND standings.model = id
    LEFT JOIN verdicts ON verdicts.contest IS NOT DISTINCT FROM entrants.contest AND verdicts.model = id
    JOIN checks ON have_passed
)

SELECT {{ by_columns(by) }} result.* EXCLUDE (contest)
FROM result
ORDER BY {{ by_order(by) }} result.rank ASC NULLS LAST, result.score ASC NULLS LAST, result.model ASC
{% endblock %}
