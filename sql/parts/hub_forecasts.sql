{% from "parts/hub_snippets.sql" import with_task_ids %}
-- From a hub's folder to `forecasts`, which has a row for each forecast of one output type, with its task ids and `truth`.

{% if truth_table %}
_sc_truth_rows AS (
    SELECT [UNPACK(alias(COLUMNS(*)))] AS names, [UNPACK(COLUMNS(*)::VARCHAR)] AS cells FROM query_table({{ truth_table }})
),
{% else %}
-- One row, with the files that each group of globs finds. It is an error if they hold no truth.
truth_files AS MATERIALIZED (
    SELECT coalesce(list(glob_group), []) AS glob_groups, coalesce(list(file), []) AS files,
        {% if is_before_2_0 %}coalesce(list(content), []) AS contents,{% endif %}
        {{ rust.check_truth_exists }}({{ path }}, {{ request }}, glob_groups, files) AS is_found
    FROM (
        {% for globs in truth_globs %}
        SELECT {{ loop.index0 }} AS glob_group,
            {% if is_before_2_0 %}filename AS file, content FROM read_blob{% else %}file FROM glob{% endif %}({{ globs }})
        {% if not loop.last %} UNION ALL{% endif %}
        {% endfor %}
    )
),
{% endif %}

{% include "parts/hub_files.sql" %},

wanted AS MATERIALIZED (FROM submitted WHERE {{ rust.is_output_type }}(output_type, {{ output_type }}, file)),

-- The truth is matched once for each distinct task. src/hub/truth/observation.rs has the struct `matches`.
distinct_tasks AS MATERIALIZED (
    SELECT tasks, {{ rust.pack_setup }}(hub, layout, {{ request }}, {{ target }}, tasks, files) AS setup
    FROM task_ids, (
        SELECT coalesce(list(task), []) AS tasks, coalesce(list(file), []) AS files
        FROM (SELECT task, min(file) AS file FROM wanted GROUP BY task)
    )
),
matched AS MATERIALIZED (
    {% if truth_table and is_before_2_0 %}
    SELECT coalesce({{ rust.match_truth_table }}(setup, names, cells), {{ rust.match_truth_files }}(setup, [], [], [])) AS matches
    FROM distinct_tasks, (SELECT any_value(names) AS names, list(cells) AS cells FROM _sc_truth_rows)
    {% elif truth_table %}
    -- A table without rows is like a list of no files, which is an error.
    SELECT coalesce({{ aggregate("match_truth_table", "setup", "names", "cells") }}, {{ rust.match_truth_files }}((SELECT setup FROM distinct_tasks), [], [])) AS matches
    FROM (SELECT *, (SELECT setup FROM distinct_tasks) AS setup FROM _sc_truth_rows)
    {% else %}
    SELECT {{ rust.match_truth_files }}(setup, glob_groups, files{% if is_before_2_0 %}, contents{% endif %}) AS matches FROM distinct_tasks, truth_files
    {% endif %}
),

-- Each spelling of a task has the task's number, or NULL if it is of another target.
task_numbers AS (SELECT unnest(tasks) AS task, unnest(matches.numbers) AS task_number FROM distinct_tasks, matched),
observed_tasks AS (
    SELECT task_number, unnest(observed_task)
    FROM (SELECT unnest(matches.tasks) AS observed_task, generate_subscripts(matches.tasks, 1) AS task_number FROM matched)
),

-- One forecast may be in several files, or have its task spelt in several ways.
forecasts AS (
    SELECT model AS "text:model", *
    FROM (
        SELECT model, task_number, list_reduce(list(rows), lambda so_far, more: so_far || more) AS rows
        FROM wanted JOIN task_numbers USING (task)
        WHERE task_number IS NOT NULL
        GROUP BY model, task_number
    )
    JOIN ({{ with_task_ids("observed_tasks") }}) USING (task_number)
)
