{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import columns, number %}
-- score_ensembles with joint_across.
WITH
by_role AS (
    SELECT
        {{ columns(unit) }} AS 'unit:\0',
        {{ columns(joint) }} AS 'joint:\0',
        {{ columns(observed) }} AS 'observed:\0',
        {{ columns(predicted) }} AS 'predicted:\0',
        {{ columns(id) }} AS id
    FROM _sc_source
),
points AS (
    SELECT COLUMNS('^(unit|joint):'),
        min(given) AS observed,
        {{ rust.pack_samples }}(list(id::VARCHAR), list(predicted)) AS samples,
        CASE WHEN min(given) < max(given) OR count(given) NOT IN (0, count(*)) THEN 'a point of the path has two observations' END AS problem
    FROM (SELECT *, {{ number("observed", source) }} AS given, {{ number("predicted", source) }} AS predicted FROM by_role)
    GROUP BY ALL
),
{% include "parts/paths.sql" %}

{% if infers_unit %}
, outlines AS NOT MATERIALIZED (SELECT COLUMNS('^unit:'), forecast.observed, forecast.outline FROM scored),
{% include "parts/split_check.sql" %}
{% endif %}

SELECT COLUMNS(lambda name: name <> '_sc_none')
FROM (
    SELECT COLUMNS('(?s)^(?:unit|joint):(.*)') AS '\1', unnest(scored.forecast.metrics)
    FROM scored
    {% if infers_unit %}WHERE (FROM split_check) IS NOT FALSE{% endif %}
)
{% endblock %}
