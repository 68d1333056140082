{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import by_columns, by_order %}
WITH
{% include "parts/placings.sql" %},

outlines AS NOT MATERIALIZED (SELECT COLUMNS('^unit:'), placed.observed, placed.outline FROM placings),
{% include "parts/split_check.sql" %},

-- How many forecasts have each set of levels, and each number of quantiles below the observation.
counts AS (
    SELECT contest, placed.levels, len(list_filter(placed.holds, lambda holds: NOT holds)) AS below, count(*) AS forecasts
    FROM placings
    GROUP BY ALL
),
result AS (
    SELECT contest, unnest({{ rust.pit_bins }}(list(levels), list(below), list(forecasts)), recursive := true)
    FROM counts
    GROUP BY contest
)

SELECT {{ by_columns(by) }} result.* EXCLUDE (contest), rtrim(bar(result.density, 0, max(result.density) OVER (), 40)) AS bar
FROM result
WHERE (FROM split_check) IS NOT FALSE
ORDER BY {{ by_order(by) }} result.lower ASC
{% endblock %}
