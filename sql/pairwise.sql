{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import is_first_copy, pairs_by_name %}
WITH
{% include "parts/tasks.sql" %},

-- Each model's scores, packed into one value.
series AS MATERIALIZED (
    SELECT contest, unnest({{ aggregate("series", "ids", "scores") }}, recursive := true)
    FROM tasks
    WHERE (SELECT have_passed FROM checks)
    GROUP BY contest
),
pairs AS (
    SELECT a.contest, a.model AS id_a, b.model AS id_b, a.scores AS scores_a, b.scores AS scores_b,
        {% call is_first_copy() %}octet_length(a.scores) + octet_length(b.scores){% endcall %} AS is_first
    FROM series AS a
    JOIN series AS b ON a.contest IS NOT DISTINCT FROM b.contest AND a.model <= b.model
),
tests AS (
    SELECT contest, unnest({{ aggregate("test_pairs", "id_a", "id_b", "scores_a", "scores_b", filter="is_first") }}, recursive := true)
    FROM pairs
    GROUP BY contest
),
{{ pairs_by_name("tests", by) }}
{% endblock %}
