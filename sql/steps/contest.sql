{% from "snippets.sql" import is_working_copy %}
-- From a table of scores to `entrants`, which has a row for each model of each contest, and to `tests`, which has one
-- for each pair of them.
{% include "steps/lineup.sql" %},

tasks_to_place AS NOT MATERIALIZED (FROM tasks_with_lineup),
{% include "steps/times.sql" %},

-- `series` is the model's scores in time order, packed.
entrants AS MATERIALIZED (
    SELECT contest, unnest({{ aggregate("contest", "lineup", "place", "weight", "ids", "scores", filter="is_working") }}, max_depth := 2)
    FROM (SELECT *, {% call is_working_copy() %}len(ids) * len(ids){% endcall %} AS is_working FROM placed_tasks)
    GROUP BY contest
),
pairs AS (
    SELECT a.contest, a.series AS own, b.series AS other,
        {% call is_working_copy() %}octet_length(a.series.scores) // 8 + 10 * octet_length(a.series.sizes){% endcall %} AS is_working
    FROM entrants AS a
    JOIN entrants AS b ON a.contest IS NOT DISTINCT FROM b.contest
        AND a.series.model {% if with_itself %}<={% else %}<{% endif %} b.series.model
),
tests AS (
    SELECT contest, unnest(CASE WHEN is_working THEN [{{ rust.test_pair }}(own, other, (FROM rules))] END) AS test FROM pairs
)
