{% from "snippets.sql" import columns, number, with_types %}
-- From a long table, or one that has each forecast in lists, to `forecasts`.
given_rows AS NOT MATERIALIZED (
    SELECT {{ columns(forecast_unit) }} AS 'unit:\0', {{ columns(observed) }} AS 'observed:\0',
        {{ columns(predicted) }} AS 'predicted:\0', {{ columns(id) }} AS 'id:\0'
    FROM ({{ with_types("_sc_source") }})
),
{% set observed_number %}{{ number("observed", source, lenient=skip_bad) }}{% endset %}
-- A type is a constant, so one of the two ways is dropped before the query runs.
{% set has_lists %}(typeof(COLUMNS('^predicted:')) LIKE '%]'){% endset %}
forecast_rows AS (
    SELECT COLUMNS('^unit:'), {{ observed_number }} AS observed,
        {{ number("predicted", source, lenient=skip_bad) }} AS predicted,
        {% if has_levels %}{{ number("id", source, lenient=skip_bad) }}{% else %}COLUMNS('^id:')::VARCHAR{% endif %} AS id
    FROM given_rows
    {% if has_levels or has_members %}WHERE NOT {{ has_lists }}{% endif %}
),

{% if has_levels or has_members %}
-- DuckDB would not free the states of the groups that a LIMIT leaves unread, so all quantiles are gathered first.
gathered AS {% if has_levels or checks_unit %}MATERIALIZED {% endif %}(
    SELECT COLUMNS('^unit:'), unnest(gathered)
    FROM (
        SELECT COLUMNS('^unit:'),
            {% if has_levels %}{{ aggregate("gather_quantiles", "observed", "predicted", "id") }}
            {% else %}{{ rust.gather_samples }}(list(observed), list(predicted), list(id)){% endif %} AS gathered
        FROM forecast_rows
        GROUP BY ALL
    )
),
{% if checks_unit %}
shapes AS NOT MATERIALIZED (FROM gathered),
{% include "inputs/split_check.sql" %},
{% if has_levels %}{% include "inputs/level_check.sql" %},{% endif %}
{% endif %}
listed AS (
    SELECT COLUMNS('^unit:'), observed, unnest(packed)
    FROM (
        SELECT *, {% if has_levels %}{{ rust.pack_quantiles }}(predicted, ids){% else %}{{ rust.pack_members }}(predicted, ids, {{ needs_ids }}){% endif %} AS packed
        FROM (
            SELECT COLUMNS('^unit:'), {{ observed_number }} AS observed, COLUMNS('^predicted:')::DOUBLE[] AS predicted,
                COLUMNS('^id:')::{% if has_levels %}DOUBLE{% else %}VARCHAR{% endif %}[] AS ids
            FROM given_rows
            WHERE {{ has_lists }}
        )
    )
),
forecasts AS NOT MATERIALIZED (
    SELECT COLUMNS('^unit:'), observed, forecast, problem, levels, struct_pack(*{{ columns(task_unit) }}) AS task
    FROM (
        SELECT COLUMNS('^unit:'), observed, forecast, problem, levels, NULL::VARCHAR AS _sc_none FROM gathered
        {% if checks_unit %}WHERE (FROM split_check) IS NOT FALSE {% if has_levels %}AND (FROM level_check) IS NOT FALSE{% endif %}{% endif %}
        UNION ALL
        SELECT *, NULL FROM listed
    )
)
{% else %}
forecasts AS (SELECT COLUMNS('^unit:'), observed, predicted AS forecast, NULL::VARCHAR AS problem FROM forecast_rows)
{% endif %}
