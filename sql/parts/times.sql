-- From `tasks` to `times`, which has the place of each value of the time column that a scored task has.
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
)
