{% from "snippets.sql" import columns, unit_columns %}
-- From `forecasts`, each of which is one point of a path, to `path_scores`, which has a row for each path.
points AS (
    SELECT {{ columns(path_unit) }} AS 'unit:\0', {{ columns(joint) }} AS 'joint:\0',
        _sc_observed AS observed, _sc_forecast AS samples, _sc_problem AS problem
    FROM (
        SELECT {{ unit_columns() }}, forecasts.observed AS _sc_observed, forecasts.forecast AS _sc_forecast,
            forecasts.problem AS _sc_problem, NULL::VARCHAR AS _sc_none
        FROM forecasts
    )
),
paths AS (
    SELECT COLUMNS('^unit:'),
        list_sort(list_distinct(list(COLUMNS('^joint:'))), 'ASC') AS '\0',
        list(hash(*COLUMNS('^joint:'))) AS labels,
        list(observed) AS observed,
        list(samples) AS samples,
        min(problem) AS problem
    FROM points
    GROUP BY ALL
),
scored AS (
    SELECT COLUMNS('^(unit|joint):'),
        {{ rust[path_scorer] }}(labels, observed, samples, list_product([UNPACK(len(COLUMNS('^joint:')))]), most_points, problem,
            {% if path_scorer == "score_path" %}false{% else %}(FROM sizes_differ){% endif %}, {{ path_scoring }}) AS path
    FROM (
        {% if may_have_gaps %}
        SELECT *, max(len(labels)) OVER (PARTITION BY task) AS most_points
        FROM (SELECT *, hash(*COLUMNS(lambda name: regexp_matches(name, '^(unit|joint):') AND lower(name) <> 'unit:model')) AS task FROM paths)
        {% else %}
        SELECT *, len(labels) AS most_points FROM paths
        {% endif %}
    )
)

{% if checks_path_unit %}
, shapes AS NOT MATERIALIZED (SELECT COLUMNS('^unit:'), NULL::DOUBLE AS observed, path.shape FROM scored),
{% include "inputs/split_check.sql" %}
{% endif %}

, path_scores AS (
    SELECT COLUMNS(lambda name: name <> '_sc_none')
    FROM (
        SELECT COLUMNS('(?s)^(?:unit|joint):(.*)') AS '\1', unnest(scored.path.metrics)
        FROM scored
        {% if checks_path_unit %}WHERE (FROM split_check) IS NOT FALSE{% endif %}
    )
)
