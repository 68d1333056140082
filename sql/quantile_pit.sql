{% extends "source.sql" %}
{% block query %}
{% from "snippets.sql" import by_columns, by_order %}
WITH
{% include "steps/sound_forecasts.sql" %},

result AS (
    SELECT contest, unnest({{ aggregate("pit_bins", "observed", "forecast", "weight") }}, recursive := true)
    FROM sound_forecasts
    GROUP BY contest
)

SELECT {{ by_columns(by) }} result.* EXCLUDE (contest), rtrim(bar(result.density, 0, max(result.density) OVER (), 40)) AS bar
FROM result
ORDER BY {{ by_order(by) }} result.lower ASC
{% endblock %}
