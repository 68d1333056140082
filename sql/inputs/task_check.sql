{% from "snippets.sql" import unit_hashes, unit_in_words, unit_names, unit_types %}
-- From `tasks` and `models` to `unit_check`.

-- No row, or an error for the first model that has a task twice.
repeat_check AS (
    SELECT {{ rust.refuse_repeat }}(name, task, names)
    FROM (
        SELECT name, {{ unit_in_words() }} AS task, {{ unit_names() }} AS names
        FROM (SELECT *, {{ rust.repeated_model }}(ids, scores) AS id FROM tasks) JOIN models USING (id)
        ORDER BY name ASC, task ASC
        LIMIT 1
    )
),

-- It gives the error of a check that fails, and otherwise never false.
unit_check AS (
    {% if infers_unit %}
    SELECT {{ aggregate("check_task_unit", "fixed", "hashes", "ids", "scores", "names", "types") }}
    FROM (
        SELECT hash(contest) AS fixed, {{ unit_hashes() }} AS hashes, ids, scores, {{ unit_names() }} AS names, {{ unit_types() }} AS types
        FROM tasks
        WHERE (FROM repeat_check) IS NOT FALSE
    )
    {% else %}
    FROM repeat_check
    {% endif %}
)
