WITH
{% include "inputs/hub/forecasts.sql" %},

-- Where the rounds have no order, all tasks count as one time, and there are no tests.
by_round AS (
    SELECT "unit:model", target AS "unit:target", task AS "unit:task_number", if((SELECT matches.has_rounds FROM matched), round, 0) AS "unit:round",
        COLUMNS(lambda name: name NOT LIKE 'unit:%')
    FROM forecasts
),
_sc_source AS (
    SELECT *, NULL::VARCHAR AS _sc_none FROM (WITH forecasts AS (FROM by_round), {% include "steps/scoring.sql" %})
),
{% include "steps/standings.sql" %}
