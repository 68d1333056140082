{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import by_columns, by_order, unit_names %}
WITH
{% include "parts/distances.sql" %},

outlines AS NOT MATERIALIZED (
    SELECT COLUMNS('^unit:'), model AS "unit:model", observed, {{ rust.outline }}(predicted, levels) AS outline FROM forecasts
),
{% include "parts/split_check.sql" %},

unit_check AS (
    SELECT {{ rust.check_any_shared }}((SELECT count(*) FROM models), max(len(names)), any_value({{ unit_names() }}))
    FROM tasks
)

SELECT {{ by_columns(by) }} result.* EXCLUDE (contest)
FROM distances AS result
WHERE (FROM unit_check) IS NOT FALSE AND (FROM split_check) IS NOT FALSE
ORDER BY {{ by_order(by) }} result.model_a ASC, result.model_b ASC
{% endblock %}
