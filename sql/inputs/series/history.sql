{% from "snippets.sql" import columns, lacks_column, number %}

-- The column that has this role as a number in the order of time, and what kind of time it holds.
{% macro time_as_number(role) %}
{% set cell %}COLUMNS({{ "^" ~ role ~ ":" }}){% endset %}
CASE {{ rust.kind_of_time }}(typeof({{ cell }}))
    WHEN 'numbers' THEN {{ cell }}::DOUBLE
    WHEN 'intervals' THEN epoch_us({{ cell }}::INTERVAL)
    WHEN 'times with a zone' THEN epoch_us({{ cell }}::TIMESTAMPTZ)
    ELSE coalesce(epoch_us(try_cast({{ cell }} AS TIMESTAMP)), {{ rust.not_a_time }}(alias({{ cell }}), {{ cell }}::VARCHAR))
END
{%- endmacro %}
{% macro kind_of_time(role) %}{{ rust.kind_of_time }}(typeof(COLUMNS({{ "^" ~ role ~ ":" }}))){% endmacro %}

{% macro is_same_series(other) %}
true {% for name in series_names %}AND timed_rows.{{ ("series:" ~ name) | identifier }} IS NOT DISTINCT FROM {{ other | identifier }}.{{ ("series:" ~ name) | identifier }} {% endfor %}
{% endmacro %}

-- From `wide_rows` to `scaled_rows`, which also has the errors of the seasonal naive forecast on what was known before each.
{% macro with_seasonal_errors() %}
histories AS (
    SELECT COLUMNS('^series:'), any_value(kind) AS history_kind, {{ rust.pack_history }}(list(time), list(value), {{ season }}) AS history
    FROM (
        SELECT COLUMNS('^series:'), {{ kind_of_time("time") }} AS kind, {{ time_as_number("time") }} AS time, {{ number("value", history) }} AS value
        FROM (SELECT {{ columns(history_series) }} AS 'series:\0', {{ columns(history_time) }} AS 'time:\0', {{ columns(history_value) }} AS 'value:\0' FROM _sc_history)
    )
    GROUP BY ALL
),
timed_rows AS NOT MATERIALIZED (
    SELECT *, {{ time_as_number("time") }} AS time, {{ time_as_number("cutoff") }} AS cutoff,
        {{ lacks_column("cutoff") }} AS lacks_cutoff, {{ kind_of_time("time") }} AS time_kind, {{ kind_of_time("cutoff") }} AS cutoff_kind
    FROM wide_rows
),
first_times AS (SELECT COLUMNS('^series:'), min(time) AS first_time FROM timed_rows WHERE lacks_cutoff GROUP BY ALL),
scaled_rows AS (
    SELECT timed_rows.*, unnest({{ rust.seasonal_errors }}(history.errors, history.fault, history.gap, history_kind, if(lacks_cutoff, time_kind, cutoff_kind), cutoff, first_time))
    FROM timed_rows LEFT JOIN histories ON {{ is_same_series("histories") }} LEFT JOIN first_times ON {{ is_same_series("first_times") }}
)
{% endmacro %}
