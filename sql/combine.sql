{% extends "source.sql" %}
{% block query %}
{% from "snippets.sql" import columns, is_working_copy, unit_in_words %}
{% set model %}{{ ("unit:" ~ model_column) | identifier }}{% endset %}
WITH
{% include "steps/sound_forecasts.sql" %},

-- SQL decides which names are one model, so that the column's collation holds.
members AS MATERIALIZED (FROM sound_forecasts),
models AS MATERIALIZED (
    SELECT model, model::VARCHAR AS name, row_number() OVER (ORDER BY model ASC) AS id FROM (SELECT DISTINCT {{ model }} AS model FROM members)
),
-- The check of the unit takes a number that tells forecasts apart, in place of a score.
tasks AS MATERIALIZED (
    SELECT 0 AS contest, COLUMNS('^unit:'), list(id) AS ids, list(name) AS members, list(weight) AS weights, list(forecast) AS forecasts,
        list(observed) AS observed, list(hash(forecast)::DOUBLE) AS scores, sum(octet_length(forecast))::BIGINT AS bytes
    FROM (
        SELECT {{ columns(member_task) }} AS '\0', NULL::VARCHAR AS "unit:_sc_none", id, name, weight, forecast, observed
        FROM (SELECT *, NULL::VARCHAR AS _sc_none FROM members JOIN models ON model = {{ model }})
    )
    GROUP BY ALL
),
{% include "inputs/task_check.sql" %},

by_task AS (
    SELECT COLUMNS('^unit:'), {{ rust.combined }}(task, members, weights, forecasts, observed, {{ settings }}) AS ensembles
    FROM (
        SELECT *, {% call is_working_copy() %}bytes * {{ nanoseconds_a_byte }} {% if leave_one_out %}* len(ids){% endif %}{% endcall %} AS is_working
        FROM (SELECT *, {{ unit_in_words() }} AS task FROM tasks WHERE (FROM unit_check) IS NOT FALSE)
    )
    WHERE is_working
    ORDER BY COLUMNS('^unit:') ASC
),
combined AS (SELECT COLUMNS('^unit:'), unnest(ensembles) AS own FROM by_task),
result AS (
    SELECT COLUMNS('(?s)^(?:unit|result):(.*)') AS '\1'
    FROM (
        SELECT combined.* EXCLUDE ("unit:_sc_none"), own.model AS {{ ("result:" ~ model_column) | identifier }},
            unnest(own.levels) AS {{ ("result:" ~ names.level) | identifier }}, unnest(own.values) AS {{ ("result:" ~ names.predicted) | identifier }},
            {% if weight %}NULL AS {{ ("result:" ~ weight) | identifier }},{% endif %}
            CASE WHEN COLUMNS('(?s)^observed:(.*)') IS NULL THEN own.observed END AS 'result:\1'
        -- The join adds no row. It says whether the source has observations.
        FROM combined LEFT JOIN (SELECT {{ columns(observed) }} AS 'observed:\0' FROM _sc_source WHERE false) ON false
    )
)

-- The first half has no rows. It puts the columns in the source's order, and leaves their types to the second.
SELECT COLUMNS('(?s)^kept:(.*)') AS '\1'
FROM (
    SELECT {{ columns(result_columns) }} AS 'kept:\0'
    FROM (SELECT CASE WHEN COLUMNS(*) IS NULL THEN NULL END AS '\0' FROM _sc_source WHERE false)
    UNION ALL BY NAME
    SELECT {{ columns(result_columns) }} AS 'kept:\0' FROM result
)
{% endblock %}
