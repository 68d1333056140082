{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import is_first_copy %}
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
    SELECT a.contest, a.model AS id_a, b.model AS id_b, a.scores AS scores_a, b.scores AS scores_b, a.has_ratios,
        {% call is_first_copy() %}octet_length(a.scores) + octet_length(b.scores){% endcall %} AS is_first
    FROM series AS a
    JOIN series AS b ON a.contest IS NOT DISTINCT FROM b.contest AND a.model <= b.model
),
tests AS (
    SELECT contest, unnest(CASE WHEN is_first THEN [{{ rust.test_pair }}(id_a, scores_a, id_b, scores_b, has_ratios)] END) AS test FROM pairs
),
{% include "parts/adjusted.sql" %}
{% endblock %}
