{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import by_columns, by_order %}
WITH
{% include "parts/placings.sql" %},

levels AS (
    SELECT contest, unnest(placed.levels) AS level, unnest(placed.holds) AS holds, unnest(placed.covered) AS covered
    FROM placings
),
result AS (
    SELECT contest,
        min(level) AS quantile_level,
        round(abs(1 - 2 * quantile_level) * 100, 10) AS interval_range,
        avg(covered::INTEGER) AS interval_coverage,
        interval_coverage - interval_range / 100 AS interval_coverage_deviation,
        avg(holds::INTEGER) AS quantile_coverage,
        quantile_coverage - quantile_level AS quantile_coverage_deviation
    FROM levels
    GROUP BY contest, round(level, 6)
)

SELECT {{ by_columns(by) }} result.* EXCLUDE (contest)
FROM result
ORDER BY {{ by_order(by) }} result.quantile_level ASC
{% endblock %}
