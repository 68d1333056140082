WITH
{% include "inputs/hub/forecasts.sql" %},

-- Where the rounds have no order, all tasks count as one time, and there are no tests.
by_round AS (
    SELECT "unit:model", forecasts.target AS "unit:target", forecasts.task AS "unit:task_number",
        if((SELECT count(round) = count(*) FROM observed_tasks), round, 0) AS "unit:round", forecasts.* EXCLUDE ("unit:model")
    FROM (SELECT "unit:model", COLUMNS(lambda name: name NOT LIKE 'unit:%') FROM forecasts) AS forecasts
    JOIN observed_tasks ON task_number = forecasts.task
),
_sc_source AS (
    SELECT *, NULL::VARCHAR AS _sc_none FROM (WITH forecasts AS (FROM by_round), {% include "steps/scoring.sql" %})
),
{% include "steps/standings.sql" %}
