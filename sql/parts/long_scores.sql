{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import columns, number, unit_hashes, unit_names %}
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
-- The columns are examined only if the forecasts look as if one of them had split them into single rows.
, unit_check AS (
    SELECT {{ aggregate("check_forecast_unit", "hashes", "observation", "outline", "names") }}
    FROM (SELECT {{ unit_hashes() }} AS hashes, hash(forecast.observed) AS observation, forecast.outline, {{ unit_names() }} AS names FROM scored)
    WHERE (SELECT {{ aggregate("may_be_split", "outline") }} FROM (SELECT forecast.outline FROM scored))
)
{% endif %}

SELECT COLUMNS(lambda name: name <> '_sc_none')
FROM (
    SELECT COLUMNS('(?s)^unit:(.*)') AS '\1', scored.forecast.observed, unnest(scored.forecast.metrics)
    FROM scored
    {% if infers_unit %}WHERE (FROM unit_check) IS NOT FALSE{% endif %}
)
{% endblock %}
