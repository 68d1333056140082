{% extends "source.sql" %}
{% block query %}
{% from "snippets.sql" import unit_columns, with_note %}
WITH
{% include "inputs/series/rows.sql" %},

summaries AS (
    SELECT {{ unit_columns() }}, score AS _sc_score, details AS _sc_details, {{ with_note("problem", "_sc_note") }} AS problem
    FROM (
        SELECT COLUMNS('^unit:'), {% if is_scaled %}note{% else %}NULL::VARCHAR{% endif %} AS _sc_note,
            dense_rank() OVER (PARTITION BY origin ORDER BY time_forecast ASC) AS {{ ("unit:" ~ step) | identifier }},
            unnest({{ rust.summarise_row }}(model_plan, observed, absolute_error, squared_error, UNPACK(COLUMNS('^value:')))),
            NULL::VARCHAR AS "unit:_sc_none"
        FROM (SELECT *, struct_pack(*COLUMNS('^(series|cutoff):')) AS origin, COLUMNS('^time:') AS time_forecast FROM model_rows)
    )
),
{% include "steps/page_of_summaries.sql" %}
{% endblock %}
