{% from "snippets.sql" import columns, number %}
-- From a long table to `forecasts`.
forecast_rows AS (
    SELECT COLUMNS('^unit:'),
        {{ number("observed", source, lenient=skip_bad) }} AS observed,
        {{ number("predicted", source, lenient=skip_bad) }} AS predicted,
        {% if has_levels %}{{ number("id", source, lenient=skip_bad) }}{% else %}COLUMNS('^id:')::VARCHAR{% endif %} AS id
    FROM (
        SELECT {{ columns(forecast_unit) }} AS 'unit:\0', {{ columns(observed) }} AS 'observed:\0',
            {{ columns(predicted) }} AS 'predicted:\0', {{ columns(id) }} AS 'id:\0'
        FROM _sc_source
    )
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
forecasts AS NOT MATERIALIZED (
    SELECT COLUMNS('^unit:'), observed, forecast, problem, levels, struct_pack(*{{ columns(task_unit) }}) AS task
    FROM (SELECT *, NULL::VARCHAR AS _sc_none FROM gathered)
    {% if checks_unit %}WHERE (FROM split_check) IS NOT FALSE {% if has_levels %}AND (FROM level_check) IS NOT FALSE{% endif %}{% endif %}
)
{% else %}
forecasts AS (SELECT COLUMNS('^unit:'), observed, predicted AS forecast, NULL::VARCHAR AS problem FROM forecast_rows)
{% endif %}
