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

wanted AS MATERIALIZED (SELECT * EXCLUDE (output_type) FROM submitted),

-- The truth is matched once for each distinct task. crates/hub/src/truth/matches.rs has the struct `matches`.
tasks_by_file AS (
    SELECT file_key, {{ rust.pack_tasks }}(list(task), list(spans_rounds)) AS tasks
    FROM (SELECT task, min(file_key) AS file_key, min(round_key) <> max(round_key) AS spans_rounds FROM wanted GROUP BY task)
    GROUP BY file_key
),
distinct_tasks AS (
    SELECT {{ rust.pack_setup }}(hub, layout, {{ request }}, files, tasks) AS setup
    FROM task_ids, (
        SELECT coalesce(list(file), []) AS files, coalesce(list(tasks), []) AS tasks
        FROM (SELECT file, file_key FROM wanted WHERE file IS NOT NULL) LEFT JOIN tasks_by_file USING (file_key)
    )
),
matched AS MATERIALIZED ({{ matches() }}),
packed_tasks AS NOT MATERIALIZED (SELECT unnest(matches.tasks) AS packed FROM matched),

-- One forecast may be in several files, or have its task spelt in several ways. Few hubs have any task for which that can be so.
repeatable AS MATERIALIZED (SELECT unnest(matches.repeatable) AS task, unnest(matches.first_spellings) AS first_spelling FROM matched),
whole_forecasts AS (
    SELECT model AS "text:model", task AS given, rows AS forecast FROM wanted ANTI JOIN repeatable USING (task)
    UNION ALL
    SELECT model, first_spelling, list_reduce(list(rows), lambda so_far, more: so_far || more)
    FROM wanted JOIN repeatable USING (task)
    GROUP BY model, first_spelling
),

forecasts AS (
    SELECT {{ model_and_task_ids() }}, observed, forecast, problem, note, target, round, task_number AS task
        {% if not observes_a_number %}, truth{% endif %}
        {% if output_type == "quantile" %}, {{ rust.key_of_levels }}(forecast) AS levels{% endif %}
    FROM whole_forecasts JOIN (
        {% call with_task_ids() %}
        SELECT own.*, own.truth.number AS observed, own.truth.problem FROM (SELECT {{ rust.unpack_observed }}(packed) AS own FROM packed_tasks)
        {% endcall %}
    ) USING (given)
)
