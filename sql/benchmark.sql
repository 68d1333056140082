{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import by_columns, by_order %}
WITH
{% include "parts/tasks.sql" %},

by_id AS (
    SELECT contest, unnest({{ aggregate("benchmark", "ids", "scores", "entrants", "baseline_id", "confidence") }}, recursive := true)
    FROM (SELECT *, {{ confidence }}::DOUBLE AS confidence FROM tasks_with_entrants, checks WHERE have_passed)
    GROUP BY contest
),
result AS (SELECT by_id.* REPLACE (models.model AS model) FROM by_id JOIN models ON models.id = by_id.model)

SELECT {{ by_columns(by) }} result.* EXCLUDE (contest)
FROM result
ORDER BY {{ by_order(by) }} result.win_rate DESC NULLS LAST, result.skill_score DESC NULLS LAST, result.model ASC
{% endblock %}
