{% extends "source.sql" %}
{% block query %}
{% from "snippets.sql" import is_working_copy %}
{% set after_adj_pval = none %}
WITH
{% include "steps/lineup.sql" %},

-- Each model's scores, packed into one value.
series AS MATERIALIZED (
    SELECT contest, unnest({{ aggregate("series", "ids", "scores") }}, recursive := true)
    FROM counted_tasks
    WHERE (FROM rules) IS NOT NULL
    GROUP BY contest
),
pairs AS (
    SELECT a.contest, a.model AS id_a, b.model AS id_b, a.scores AS scores_a, b.scores AS scores_b, a.has_ratios,
        {% call is_working_copy() %}octet_length(a.scores) + octet_length(b.scores){% endcall %} AS is_working
    FROM series AS a
    JOIN series AS b ON a.contest IS NOT DISTINCT FROM b.contest AND a.model <= b.model
),
tests AS (
    SELECT contest, unnest(CASE WHEN is_working THEN [{{ rust.test_pair }}(id_a, scores_a, id_b, scores_b, has_ratios)] END) AS test FROM pairs
),
{% include "steps/ordered_pairs.sql" %}
{% endblock %}
