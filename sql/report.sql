{% extends "source.sql" %}
{% block query %}
{% from "snippets.sql" import columns, unit_columns %}
-- First `summaries`, which is a table of scores with what the page needs of each forecast in `_sc_details`.
WITH
{% if kind == "scores" %}
summaries AS (
    SELECT COLUMNS(lambda name: NOT starts_with(name, '_sc_detail:') AND NOT starts_with(name, '_sc_pit')),
        {{ rust.details_of_scores }}([UNPACK(alias(COLUMNS('^_sc_detail:')))], [UNPACK(try_cast(COLUMNS('^_sc_detail:') AS DOUBLE))], _sc_pit_ends) AS _sc_details
    FROM (
        SELECT *, CASE WHEN typeof(_sc_pit) LIKE 'STRUCT%' THEN _sc_pit::STRUCT(lower DOUBLE, upper DOUBLE)
            ELSE {'lower': _sc_pit::DOUBLE, 'upper': _sc_pit::DOUBLE} END AS _sc_pit_ends
        FROM (SELECT *, {{ columns(with_details) }} AS '_sc_detail:\0', {{ columns(pit) }} AS _sc_pit FROM _sc_source)
    )
),
{% else %}
{% include "inputs/long.sql" %},
{% if kind == "quantile" %}
{% include "steps/common_levels.sql" %},
{% elif kind in ["sample", "path"] %}
sizes_differ AS MATERIALIZED (
    SELECT count(*) > 0 FROM (
        SELECT task FROM (SELECT task, {{ rust.count_members }}(forecast) AS members FROM forecasts WHERE observed IS NOT NULL)
        WHERE members > 0
        GROUP BY task
        HAVING min(members) < max(members)
    )
),
{% endif %}
{% if kind == "path" %}
{% include "steps/paths.sql" %},
summaries AS (SELECT *, NULL::VARCHAR AS _sc_none FROM path_scores),
{% else %}
summaries AS (
    SELECT {{ unit_columns() }}, summarised.summary.score AS _sc_score, summarised.summary.details AS _sc_details,
        summarised.summary.problem, NULL::VARCHAR AS _sc_none
    FROM (
        SELECT COLUMNS('^unit:'),
        {% if kind == "quantile" %}
            {{ rust.summarise_quantile }}(observed, forecast, problem, common, {{ page_request }}) AS summary FROM with_common_levels
        {% elif kind == "sample" %}
            {{ rust.summarise_sample }}(observed, forecast, problem, (FROM sizes_differ), {{ page_request }}) AS summary FROM forecasts
        {% else %}
            {{ rust.summarise_probability }}(observed, forecast, {{ page_request }}) AS summary FROM forecasts
        {% endif %}
    ) AS summarised
),
{% endif %}
{% endif %}

{% include "steps/page_of_summaries.sql" %}
{% endblock %}
