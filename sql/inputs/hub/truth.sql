-- The two steps that find and read a hub's truth.

-- One row, with the files that each group of globs finds. It is an error if they hold no truth.
{% macro truth_files() %}
SELECT coalesce(list(glob_group), []) AS glob_groups, coalesce(list(file), []) AS files,
    {{ rust.check_truth_exists }}({{ path }}, {{ request }}, glob_groups, files) AS is_found
FROM (
    {% for globs in truth_globs %}
    SELECT {{ loop.index0 }} AS glob_group, file FROM glob({{ globs }}){% if not loop.last %} UNION ALL{% endif %}
    {% endfor %}
)
{% endmacro %}

-- One row, with the struct `matches`.
{% macro matches() %}
{% if truth_table %}
-- A table without rows is like a list of no files, which is an error.
SELECT coalesce({{ aggregate("match_truth_table", "setup", "names", "cells") }}, {{ rust.match_truth_files }}((SELECT setup FROM distinct_tasks), [], [])) AS matches
FROM (SELECT *, (SELECT setup FROM distinct_tasks) AS setup FROM _sc_truth_rows)
{% else %}
SELECT {{ rust.match_truth_files }}(setup, glob_groups, files) AS matches FROM distinct_tasks, truth_files
{% endif %}
{% endmacro %}
