{% from "snippets.sql" import columns, lacks_column, number, with_types %}
{% from "inputs/series/history.sql" import with_seasonal_errors %}
-- From a wide table to `model_rows`, which has each of its rows once for each model. No value is copied for that.
typed_source AS NOT MATERIALIZED ({{ with_types("_sc_source") }}),

-- The names are constants, so they are read once, from a row of NULLs.
wide_models AS MATERIALIZED (
    SELECT unnest({{ rust.wide_models }}({{ layout }}, [UNPACK(alias(COLUMNS(*)))]), recursive := true)
    FROM ((FROM typed_source LIMIT 0) UNION ALL BY NAME SELECT NULL::VARCHAR AS _sc_none FROM range(1))
),
wide_rows AS (
    SELECT COLUMNS('^(unit|model|series|time|cutoff):'),
        {{ number("observed", source) }} AS observed, {{ number("value", source) }} AS '\0'
    FROM (
        SELECT COLUMNS({{ rust.wide_columns }}({{ layout }}, false, *)) AS 'unit:\0', COLUMNS({{ rust.wide_columns }}({{ layout }}, true, *)) AS 'value:\0',
            {{ columns(series) }} AS 'series:\0', {{ columns(series_time) }} AS 'time:\0', {{ columns(cutoff) }} AS 'cutoff:\0',
            {{ columns(given_model) }} AS 'model:\0', {{ columns(observed) }} AS 'observed:\0'
        FROM typed_source
    )
),
{% if history %}
{{ with_seasonal_errors() }},
{% else %}
scaled_rows AS (SELECT *, NULL::DOUBLE AS absolute_error, NULL::DOUBLE AS squared_error, NULL::VARCHAR AS note FROM wide_rows),
{% endif %}
model_rows AS (
    SELECT *, {{ lacks_column("model") }} AS lacks_model, COLUMNS('^model:')::VARCHAR AS given_model, if(lacks_model, model_name, given_model) AS "unit:model"
    FROM scaled_rows, wide_models
)
