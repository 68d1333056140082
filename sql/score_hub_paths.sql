{% from "parts/snippets.sql" import columns %}
{% from "parts/hub_snippets.sql" import model_and_task_ids %}
-- score_hub with joint_across.
WITH
{% include "parts/hub_forecasts.sql" %},

points AS (
    SELECT {{ columns(unit) }} AS 'unit:\0', {{ columns(joint) }} AS 'joint:\0',
        _sc_truth.number AS observed, _sc_rows AS samples, _sc_truth.problem AS problem
    FROM (SELECT {{ model_and_task_ids() }}, given.truth AS _sc_truth, given.rows AS _sc_rows FROM forecasts AS given)
),
{% include "parts/paths.sql" %}

SELECT COLUMNS('(?s)^(?:unit|joint):(.*)') AS '\1', unnest(scored.forecast.metrics)
FROM scored
