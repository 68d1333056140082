{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import columns, members_in_lists, number, unit_names, unit_texts %}
-- First `assessed`, which is a table of scores with a row for each forecast, and what the page needs of it in `_sc_details`.
WITH
{% if kind == "scores" %}
assessed AS (
    SELECT COLUMNS(lambda name: NOT starts_with(name, '_sc_detail:')),
        {{ rust.details_of_scores }}([UNPACK(alias(COLUMNS('^_sc_detail:')))], [UNPACK(try_cast(COLUMNS('^_sc_detail:') AS DOUBLE))]) AS _sc_details
    FROM (SELECT *, {{ columns(with_details) }} AS '_sc_detail:\0' FROM _sc_source)
),
{% else %}
forecast_rows AS (
    SELECT COLUMNS('^unit:'),
        {{ number("observed", source) }} AS observed,
        {{ number("predicted", source) }} AS predicted,
        {% if kind == "quantile" %}{{ number("id", source) }}{% else %}COLUMNS('^id:')::VARCHAR{% endif %} AS id,
        {{ transform }} AS transform, {{ shift }} AS shift, {{ metric_place }} AS metric
    FROM (
        SELECT {{ columns(forecast_unit) }} AS 'unit:\0', {{ columns(observed) }} AS 'observed:\0',
            {{ columns(predicted) }} AS 'predicted:\0', {{ columns(id) }} AS 'id:\0'
        FROM _sc_source
    )
),
{% if kind == "probability" %}
scored AS (SELECT COLUMNS('^unit:'), { metrics: {{ rust.assess_probability }}(predicted, observed, metric) } AS forecast FROM forecast_rows),
{% else %}
scored AS (
    SELECT COLUMNS('^unit:'),
        {% if kind == "sample" %}{{ rust.assess_sample }}({{ members_in_lists() }}, [{{ transform }}], [{{ shift }}], [{{ metric_place }}])
        {% else %}{{ aggregate("assess_quantile", "observed", "predicted", "id", "transform", "shift", "metric") }}{% endif %} AS forecast
    FROM forecast_rows
    GROUP BY ALL
),
{% endif %}
{% if checks_split %}
outlines AS NOT MATERIALIZED (SELECT COLUMNS('^unit:'), forecast.observed, forecast.outline FROM scored),
{% include "parts/split_check.sql" %},
{% endif %}
assessed AS (
    SELECT COLUMNS('(?s)^unit:(.*)') AS '\1', scored.forecast.metrics.score AS _sc_score, scored.forecast.metrics.details AS _sc_details,
        scored.forecast.metrics.problem, NULL::VARCHAR AS _sc_none
    FROM scored
    {% if checks_split %}WHERE (FROM split_check) IS NOT FALSE{% endif %}
),
{% endif %}

-- Then the same steps as in `ranking`, with that table as their source.
page AS (
    WITH _sc_source AS (FROM assessed),
    {% include "parts/tasks.sql" %},
    {% if time %}
    {% include "parts/times.sql" %},
    described_tasks AS (
        SELECT tasks.*, {{ unit_texts() }} AS cells, place
        FROM tasks LEFT JOIN times ON times.time IS NOT DISTINCT FROM {{ ("unit:" ~ time) | identifier }}
        WHERE (FROM time_check)
    ),
    {% else %}
    described_tasks AS (SELECT *, {{ unit_texts() }} AS cells, NULL::BIGINT AS place FROM tasks),
    {% endif %}
    heading AS (
        SELECT coalesce(any_value({{ unit_names() }}), []) AS columns, {{ time }}::VARCHAR AS time_column, {{ target_time }}::VARCHAR AS target_time,
            {{ across }} AS across, NULL::VARCHAR AS truth, count(*) - count(model) AS rows_without_model
        FROM by_role
    ),
    {% include "parts/page.sql" %}
)
FROM page
{% endblock %}
