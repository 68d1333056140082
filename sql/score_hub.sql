{% from "parts/hub_snippets.sql" import model_and_task_ids, with_task_ids %}
WITH
{% include "parts/hub_forecasts.sql" %},

result AS (
    SELECT *,
        {% if observes_a_number %}truth.number{% else %}truth.text{% endif %} AS observed,
        {{ rust[scorer] }}(truth, rows, {{ transform }}) AS metrics
    FROM ({{ with_task_ids("forecasts") }})
)

SELECT {{ model_and_task_ids() }}, result.observed, unnest(result.metrics)
FROM result
