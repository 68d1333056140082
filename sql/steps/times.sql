{% from "snippets.sql" import as_one_value %}
-- From the table `tasks_to_place` to `placed_tasks`, which also has `place`: the place of each scored task's time or
-- cluster, or NULL.
{% if time %}
-- Text is put in order by the numbers in it, since the alphabet has week 10 before week 9.
times AS MATERIALIZED (
    SELECT time, text_order, row_number() OVER (ORDER BY text_order ASC, time ASC) AS place
    FROM (
        SELECT time, CASE WHEN typeof(time) LIKE 'VARCHAR%' THEN {{ rust.order_of_time }}({{ time }}, time::VARCHAR) END AS text_order
        FROM (SELECT DISTINCT {{ ("unit:" ~ time) | identifier }} AS time FROM tasks WHERE list_count(scores) > 0)
    )
),
time_check AS (
    SELECT {{ rust.check_times }}(
        {{ time }},
        count(*) > count(time),
        (SELECT min(time)::VARCHAR FROM times WHERE text_order IS NOT NULL GROUP BY text_order HAVING count(*) > 1 ORDER BY ALL LIMIT 1))
    FROM times
),
placed_tasks AS (
    SELECT tasks_to_place.*, place
    FROM tasks_to_place LEFT JOIN times ON times.time IS NOT DISTINCT FROM {{ ("unit:" ~ time) | identifier }}
    WHERE (FROM time_check)
)
{% elif cluster %}
clusters AS MATERIALIZED (
    SELECT cluster, row_number() OVER (ORDER BY cluster ASC) AS place FROM (SELECT DISTINCT {{ as_one_value(cluster) }} AS cluster FROM tasks)
),
placed_tasks AS (
    SELECT tasks_to_place.*, place FROM tasks_to_place JOIN clusters ON cluster IS NOT DISTINCT FROM {{ as_one_value(cluster) }}
)
{% else %}
placed_tasks AS (SELECT *, NULL::BIGINT AS place FROM tasks_to_place)
{% endif %}
