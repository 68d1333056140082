{% from "parts/snippets.sql" import metric_columns %}
{% from "parts/hub_snippets.sql" import model_and_task_ids %}
WITH
{% include "parts/hub_forecasts.sql" %},

{% if output_type == "cdf" %}
-- A forecast with fewer thresholds has a smaller sum. Where the hub lists none, each is held to all that its task has.
with_thresholds AS (
    SELECT forecasts.* REPLACE (struct_update(truth, listed := {{ rust.asked_thresholds }}(truth.listed, every_row)) AS truth)
    FROM forecasts JOIN (SELECT task_number, list(rows) AS every_row FROM forecasts GROUP BY ALL) USING (task_number)
),
{% endif %}
result AS (
    SELECT *,
        {% if observes_a_number %}truth.number{% else %}truth.text{% endif %} AS observed,
        {{ rust[scorer] }}(truth, rows, {{ transform }}, {{ shift }}{% if intervals %}, {{ intervals.ranges }}{% endif %}) AS metrics
    FROM {% if output_type == "cdf" %}with_thresholds{% else %}forecasts{% endif %}
)

SELECT {{ model_and_task_ids() }}, result.observed,
    {% set metrics %}result.metrics{% endset %}{{ metric_columns(metrics, intervals) }}
FROM result
