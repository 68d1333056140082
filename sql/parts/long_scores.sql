{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import columns, members_in_lists, metric_columns, number %}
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
        {{ transform }} AS transform, {{ shift }} AS shift{% if intervals %}, {{ intervals.ranges }} AS intervals{% endif %}
    FROM by_role
),
-- DuckDB would not free the groups that a LIMIT leaves unread, so all are scored first.
scored AS {% if id_is_number %}MATERIALIZED {% endif %}(
    SELECT COLUMNS('^unit:'),
        {% if intervals %}{{ aggregate("score_with_intervals", "observed", "predicted", "id", "transform", "shift", "intervals") }}
        {% elif not id_is_number %}{{ rust.score_rows }}({{ members_in_lists() }}, [{{ transform }}], [{{ shift }}])
        {% else %}{{ aggregate("score_rows", "observed", "predicted", "id", "transform", "shift") }}{% endif %} AS forecast
    FROM forecast_rows
    GROUP BY ALL
)

{% if infers_unit %}
, outlines AS NOT MATERIALIZED (SELECT COLUMNS('^unit:'), forecast.observed, forecast.outline FROM scored),
{% include "parts/split_check.sql" %}
{% endif %}

SELECT COLUMNS(lambda name: name <> '_sc_none')
FROM (
    SELECT COLUMNS('(?s)^unit:(.*)') AS '\1', scored.forecast.observed,
        {% set metrics %}scored.forecast.metrics{% endset %}{{ metric_columns(metrics, intervals) }}
    FROM scored
    {% if infers_unit %}WHERE (FROM split_check) IS NOT FALSE{% endif %}
)
{% endblock %}
