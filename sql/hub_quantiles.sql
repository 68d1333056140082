{% from "parts/hub_snippets.sql" import model_and_task_ids %}
WITH
{% include "parts/hub_forecasts.sql" %},

result AS (SELECT *, truth.number AS observed FROM forecasts)

SELECT {{ model_and_task_ids() }},
    unnest({{ rust.unpack_levels }}(result.rows, 'a quantile of ' || result.model)) AS quantile_level,
    unnest({{ rust.unpack_numbers }}(result.rows)) AS predicted,
    result.observed
FROM result
