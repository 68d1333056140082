WITH
{% include "parts/hub_forecasts.sql" %},

-- A hub need not have targets, and then all its forecasts are one contest.
_sc_source AS (
    SELECT model, target, task_number, assessed.score AS _sc_score, assessed.details AS _sc_details, assessed.problem, NULL::VARCHAR AS _sc_none
    FROM (SELECT *, {{ rust.assess }}(truth, rows, {{ transform_name }}, {{ shift }}) AS assessed FROM forecasts)
),
{% include "parts/tasks.sql" %},

described_tasks AS (
    SELECT tasks.*, {{ rust.unpack_task }}(labels) AS cells, round AS place
    FROM tasks JOIN observed_tasks ON task_number = "unit:task_number"
),
heading AS (
    SELECT matches.roles.columns, matches.roles.round AS time_column, matches.roles.date AS target_time, matches.roles.across,
        matches.truth, 0 AS rows_without_model
    FROM matched
),
{% include "parts/page.sql" %}
