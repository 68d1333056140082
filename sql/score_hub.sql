{% from "parts/hub_snippets.sql" import model_and_task_ids, with_task_ids %}
WITH
{% include "parts/hub_forecasts.sql" %},

{% if observes_a_number %}
result AS (
    SELECT *, observed AS observation, {{ rust[scorer] }}(observed, rows, {{ transform }}) AS metrics
    FROM ({{ with_task_ids("forecasts") }})
)
{% else %}
config AS (SELECT any_value(filename) AS file, any_value(content) AS content FROM read_blob({{ tasks_json }})),
result AS (
    SELECT *, category AS observation,
        {{ rust[scorer] }}(category, rows, {{ rust.category_order }}(file, content, (SELECT names FROM task_ids), cells)) AS metrics
    FROM ({{ with_task_ids("forecasts") }}), config
)
{% endif %}

SELECT {{ model_and_task_ids() }}, result.observation AS observed, unnest(result.metrics)
FROM result
