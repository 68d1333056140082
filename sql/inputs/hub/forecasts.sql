{% from "inputs/hub/snippets.sql" import model_and_task_ids, with_task_ids %}
{% from "inputs/hub/truth.sql" import matches, truth_files %}
-- From a hub's folder to `forecasts`, which has a row for each forecast of one output type, with its task ids and `truth`.

{% if truth_table %}
_sc_truth_rows AS (
    SELECT [UNPACK(alias(COLUMNS(*)))] AS names, [UNPACK(COLUMNS(*)::VARCHAR)] AS cells FROM query_table({{ truth_table }})
),
{% else %}
truth_files AS MATERIALIZED ({{ truth_files() }}),
{% endif %}

{% include "inputs/hub/submitted.sql" %},

wanted AS MATERIALIZED (FROM submitted WHERE {{ rust.is_output_type }}(output_type, {{ output_type }}, file)),

-- The truth is matched once for each distinct task. crates/hub/src/truth/matches.rs has the struct `matches`.
distinct_tasks AS MATERIALIZED (
    SELECT tasks, {{ rust.pack_setup }}(hub, layout, {{ request }}, tasks, files) AS setup
    FROM task_ids, (
        SELECT coalesce(list(task), []) AS tasks, coalesce(list(file), []) AS files
        FROM (SELECT task, min(file) AS file FROM wanted GROUP BY task)
    )
),
matched AS MATERIALIZED ({{ matches() }}),

-- Each spelling of a task has the task's number, or NULL if it is of another target.
task_numbers AS (SELECT unnest(tasks) AS task, unnest(matches.numbers) AS task_number FROM distinct_tasks, matched),
observed_tasks AS (
    SELECT task_number, unnest(observed_task)
    FROM (SELECT unnest(matches.tasks) AS observed_task, generate_subscripts(matches.tasks, 1) AS task_number FROM matched)
),

-- One forecast may be in several files, or have its task spelt in several ways.
forecasts AS (
    SELECT {{ model_and_task_ids() }}, truth.number AS observed, forecast, truth.problem, note, truth, target, task_number AS task
        {% if output_type == "quantile" %}, {{ rust.key_of_levels }}(forecast) AS levels{% endif %}
    FROM (
        SELECT model AS "text:model", task_number, list_reduce(list(rows), lambda so_far, more: so_far || more) AS forecast
        FROM wanted JOIN task_numbers USING (task)
        WHERE task_number IS NOT NULL
        GROUP BY model, task_number
    )
    JOIN ({{ with_task_ids("observed_tasks") }}) USING (task_number)
)
