{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import columns, number %}
-- Scores a long table, which has a row for each quantile or member.
WITH
by_role AS (
    SELECT
        {{ columns(unit) }} AS 'unit:\0',
        {{ columns(observed) }} AS 'observed:\0',
        {{ columns(predicted) }} AS 'predicted:\0',
        {{ columns(id) }} AS 'id:\0'
    FROM _sc_source
),
forecast_rows AS (
    SELECT COLUMNS('^unit:'),
        {{ number("observed", source) }} AS observed,
        {{ number("predicted", source) }} AS predicted,
        {% if id_is_number %}{{ number("id", source) }}{% else %}COLUMNS('^id:')::VARCHAR{% endif %} AS id,
        {{ transform }} AS transform
    FROM by_role
),
scored AS (
    SELECT COLUMNS('^unit:'), {{ aggregate("score_rows", "observed", "predicted", "id", "transform") }} AS forecast
    FROM forecast_rows
    GROUP BY ALL
)

{% if infers_unit %}
, outlines AS NOT MATERIALIZED (SELECT COLUMNS('^unit:'), forecast.observed, forecast.outline FROM scored),
{% include "parts/split_check.sql" %}
{% endif %}

SELECT COLUMNS(lambda name: name <> '_sc_none')
FROM (
    SELECT COLUMNS('(?s)^unit:(.*)') AS '\1', scored.forecast.observed, unnest(scored.forecast.metrics)
    FROM scored
    {% if infers_unit %}WHERE (FROM split_check) IS NOT FALSE{% endif %}
)
{% endblock %}
