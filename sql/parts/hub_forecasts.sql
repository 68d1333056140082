{% from "parts/hub_snippets.sql" import parquet_rows %}

{# One row, with lists of the CSV files and their bytes, and of the parquet files and their text. #}
{% macro truth_in(globs) %}
FROM (
    SELECT coalesce(list(filename), []) AS csv_files, coalesce(list(content), []) AS contents
    FROM read_blob({{ globs.csv }})
    WHERE {{ caller() }}
), (
    SELECT coalesce(list(_sc_file), []) AS parquet_files, coalesce(list(texts), []) AS tables, coalesce(any_value(names), []) AS header
    FROM (
        SELECT _sc_file,
            list([UNPACK(COLUMNS(* EXCLUDE (_sc_file))::VARCHAR)]) AS texts,
            any_value([UNPACK(alias(COLUMNS(* EXCLUDE (_sc_file))))]) AS names
        FROM ({{ parquet_rows(globs.parquet) }})
        WHERE {{ caller() }}
        GROUP BY _sc_file
    )
)
{% endmacro %}

-- From a hub's folder to `forecasts`, which has a row for each forecast of one output type, with its observation.
{% include "parts/hub_files.sql" %},

wanted AS MATERIALIZED (FROM submitted WHERE {{ rust.is_output_type }}(output_type, {{ output_type }}, file)),

-- Which files exist is unknown until the query runs. So the second choice of truth is read only if the first has none.
first_truth AS MATERIALIZED (
    SELECT *, len(csv_files) + len(parquet_files) > 0 AS is_found
    FROM ({% call truth_in(first_truth) %}true{% endcall %})
),
truth AS (
    SELECT * EXCLUDE (is_found) FROM first_truth WHERE is_found
    UNION ALL
    FROM ({% call truth_in(second_truth) %}(SELECT NOT is_found FROM first_truth){% endcall %})
    WHERE (SELECT NOT is_found FROM first_truth)
),

-- The truth is matched once for each distinct task. `matched` is NULL for a task of another target.
all_tasks AS (
    SELECT coalesce(list(task), []) AS tasks, coalesce(list(file), []) AS files
    FROM (SELECT task, min(file) AS file FROM wanted GROUP BY task)
),
observations AS MATERIALIZED (
    SELECT unnest(tasks) AS task, unnest({{ rust.match_truth }}(
        { path: {{ path }}, output_type: {{ output_type }}, target: {{ target }}, truth: {{ truth }}::VARCHAR, as_of: {{ as_of }}::VARCHAR },
        (SELECT names FROM task_ids), tasks, files, csv_files, contents, parquet_files, tables, header)) AS matched
    FROM all_tasks, truth
),

-- One forecast may be in several files, or have its task spelt in several ways.
forecasts AS (
    SELECT model, matched.task AS task, any_value(matched.observed) AS observed, any_value(matched.category) AS category,
        list_reduce(list(rows), lambda so_far, more: so_far || more) AS rows
    FROM wanted JOIN observations USING (task)
    WHERE matched IS NOT NULL
    GROUP BY model, matched.task
)
