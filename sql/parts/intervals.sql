{% from "parts/snippets.sql" import is_first_copy %}
-- From `tasks` to `tests`, which has a row for each pair of different models. Its `test` holds a row for each of the two.
{% if time %}
{% include "parts/times.sql" %},
timed_tasks AS (
    SELECT contest, place, ids, scores
    FROM tasks JOIN times ON times.time IS NOT DISTINCT FROM {{ ("unit:" ~ time) | identifier }}
    WHERE (FROM time_check)
),
{% else %}
timed_tasks AS (SELECT contest, NULL::BIGINT AS place, ids, scores FROM tasks),
{% endif %}

-- Each model's scores in time order, packed into one value.
series AS MATERIALIZED (
    SELECT contest, unnest({{ aggregate("timed_series", "place", "ids", "scores") }}, recursive := true)
    FROM timed_tasks
    WHERE (SELECT have_passed FROM checks)
    GROUP BY contest
),
pairs AS (
    SELECT a.contest, a.model AS id_a, b.model AS id_b, a.scores AS scores_a, b.scores AS scores_b, a.time_sizes,
        a.projections AS projections_a, b.projections AS projections_b, a.has_ratios,
        {% call is_first_copy() %}octet_length(a.scores) // 8 + 10 * octet_length(a.time_sizes){% endcall %} AS is_first
    FROM series AS a
    JOIN series AS b ON a.contest IS NOT DISTINCT FROM b.contest AND a.model < b.model
),
tests AS (
    SELECT contest, unnest(CASE WHEN is_first THEN [{{ rust.test_pair }}(
        id_a, scores_a, projections_a, id_b, scores_b, projections_b, time_sizes, has_ratios, {{ confidence }}::DOUBLE, {{ lags }}::DOUBLE
    )] END) AS test
    FROM pairs
)
