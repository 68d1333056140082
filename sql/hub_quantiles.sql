{% from "parts/snippets.sql" import number %}
{% from "parts/hub_snippets.sql" import model_and_task_ids, with_task_ids %}
WITH
{% include "parts/hub_forecasts.sql" %},

result AS (
    SELECT * EXCLUDE (rows),
        'a quantile of ' || model AS place,
        unnest({{ rust.unpack_ids }}(rows)) AS "level:output_type_id",
        unnest({{ rust.unpack_numbers }}(rows)) AS predicted
    FROM ({{ with_task_ids("forecasts") }})
)

SELECT {{ model_and_task_ids() }},
    {{ number("level", "place" | identifier) }} AS quantile_level,
    result.predicted,
    result.observed
FROM result
