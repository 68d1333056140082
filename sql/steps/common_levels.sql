-- From `forecasts` to `with_common_levels`, which also has `common`: the levels on which to score the forecast, or NULL for its own.
{% if named_levels or not compares_levels %}
with_common_levels AS (SELECT *, {{ named_levels }}::BLOB AS common FROM forecasts)
{% else %}
-- Usually all forecasts have the same levels. Then no task is looked at, and the join has nothing to do.
tasks_with_different_levels AS (
    SELECT task AS own_task, {{ rust.common_levels }}(list(forecast), list(count)) AS common
    FROM (
        SELECT task, any_value(forecast) AS forecast, count(*) AS count
        FROM forecasts
        WHERE levels IS NOT NULL AND (SELECT min(levels) <> max(levels) FROM forecasts)
        GROUP BY task, levels
    )
    GROUP BY task
    HAVING count(*) > 1
),
with_common_levels AS (FROM forecasts LEFT JOIN tasks_with_different_levels ON own_task IS NOT DISTINCT FROM task)
{% endif %}
