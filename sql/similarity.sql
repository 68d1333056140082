{% extends "source.sql" %}
{% block query %}
{% from "snippets.sql" import by_columns, by_order, is_working_copy, unit_in_words, unit_names %}
{% set model %}{{ ("unit:" ~ model_column) | identifier }}{% endset %}
WITH
{% include "steps/sound_forecasts.sql" %},

-- SQL decides which names are one model, so that the column's collation holds.
models AS MATERIALIZED (
    SELECT model, model::VARCHAR AS name, row_number() OVER (ORDER BY encode(model::VARCHAR) ASC) AS id
    FROM (SELECT DISTINCT {{ model }} AS model FROM forecasts WHERE {{ model }} IS NOT NULL)
),
tasks AS MATERIALIZED (
    SELECT contest, COLUMNS('^unit:'), list(id) AS ids, list(name) AS names, list(forecast) AS forecasts,
        sum(octet_length(forecast)) AS bytes
    FROM (SELECT * EXCLUDE ({{ model }}), {{ model }} AS model, NULL::VARCHAR AS "unit:_sc_none" FROM sound_forecasts)
    JOIN models USING (model)
    GROUP BY ALL
),
distances AS (
    SELECT contest, unnest({{ aggregate("distances", "task", "ids", "names", "forecasts", "settings", filter="is_working") }}, recursive := true)
    FROM (
        SELECT *, {% call is_working_copy() %}len(ids) * bytes::BIGINT * {{ nanoseconds_a_byte }}{% endcall %} AS is_working
        FROM (SELECT *, {{ unit_in_words() }} AS task, {{ settings }} AS settings FROM tasks)
    )
    GROUP BY contest
),
result AS (
    SELECT distances.* REPLACE (a.name AS model_a, b.name AS model_b)
    FROM distances JOIN models AS a ON a.id = model_a JOIN models AS b ON b.id = model_b
),
unit_check AS (
    SELECT {{ rust.check_any_shared }}(
        (SELECT count(DISTINCT id) FROM (SELECT unnest(ids) AS id FROM tasks)), max(len(ids)), any_value({{ unit_names() }}))
    FROM tasks
)

SELECT {{ by_columns(by) }} result.* EXCLUDE (contest)
FROM result
WHERE (FROM unit_check) IS NOT FALSE
ORDER BY {{ by_order(by) }} result.model_a ASC, result.model_b ASC
{% endblock %}
