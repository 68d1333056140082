{% from "snippets.sql" import as_one_value, columns, number, unit_in_words %}
{% from "inputs/weights.sql" import task_weight %}
-- From a long table to `sound_forecasts`, which also has `contest` and `weight`. A forecast with a fault is an error, unless `skip_bad`.
{% include "inputs/long.sql" %},

{% if weight %}
weighted AS NOT MATERIALIZED (
    SELECT *, {{ number("weight", source) }} AS weight
    FROM (SELECT *, {{ ("unit:" ~ weight) | identifier }} AS {{ ("weight:" ~ weight) | identifier }}, NULL::VARCHAR AS "unit:_sc_none" FROM forecasts)
),
{% if weighs_members %}
weighted_forecasts AS (FROM weighted WHERE weight IS DISTINCT FROM 0),
{% else %}
-- It gives the error for a task whose weight is unsound, and otherwise a number.
weight_check AS (
    SELECT count({{ task_weight(weight) }}) FROM (SELECT {{ columns(task_unit) }}, list(weight) AS weights FROM weighted GROUP BY ALL)
),
weighted_forecasts AS (FROM weighted WHERE weight > 0 AND (FROM weight_check) >= 0),
{% endif %}
{% else %}
weighted_forecasts AS (SELECT *, 1::DOUBLE AS weight FROM forecasts),
{% endif %}

sound_forecasts AS (
    SELECT {{ as_one_value(by) }} AS contest, COLUMNS('^unit:'), observed, forecast, weight
    FROM (
        SELECT *, {{ rust.screen }}(observed, forecast, problem, {{ screening }}) AS screened FROM weighted_forecasts
        {% if needs_model %}WHERE {{ ("unit:" ~ model_column) | identifier }} IS NOT NULL{% endif %}
    )
    WHERE CASE WHEN screened.is_refused THEN {{ rust.refuse_forecast }}({{ unit_in_words() }}, screened.fault) ELSE screened.is_sound END
)
