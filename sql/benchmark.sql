{% extends "source.sql" %}
{% block query %}
{% from "snippets.sql" import by_columns, by_order %}
WITH
{% include "steps/lineup.sql" %},

by_id AS (
    SELECT contest, unnest({{ aggregate("benchmark", "ids", "scores", "lineup") }}, recursive := true)
    FROM tasks_with_lineup
    GROUP BY contest
),
result AS (SELECT by_id.* REPLACE (models.model AS model) FROM by_id JOIN models ON models.id = by_id.model)

SELECT {{ by_columns(by) }} result.* EXCLUDE (contest)
FROM result
ORDER BY {{ by_order(by) }} result.win_rate DESC NULLS LAST, result.skill_score DESC NULLS LAST, result.model ASC
{% endblock %}
