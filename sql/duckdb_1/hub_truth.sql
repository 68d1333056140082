-- As inputs/hub/truth.sql, but read_blob hands over the files' bytes, and a table's rows come as one list.

{% macro truth_files() %}
SELECT coalesce(list(glob_group), []) AS glob_groups, coalesce(list(filename), []) AS files, coalesce(list(content), []) AS contents,
    {{ rust.check_truth_exists }}({{ path }}, {{ request }}, glob_groups, files) AS is_found
FROM (
    {% for globs in truth_globs %}
    SELECT {{ loop.index0 }} AS glob_group, filename, content FROM read_blob({{ globs }}){% if not loop.last %} UNION ALL{% endif %}
    {% endfor %}
)
{% endmacro %}

{% macro matches() %}
{% if truth_table %}
SELECT coalesce({{ rust.match_truth_table }}(setup, names, cells), {{ rust.match_truth_files }}(setup, [], [], [])) AS matches
FROM distinct_tasks, (SELECT any_value(names) AS names, list(cells) AS cells FROM _sc_truth_rows)
{% else %}
SELECT {{ rust.match_truth_files }}(setup, glob_groups, files, contents) AS matches FROM distinct_tasks, truth_files
{% endif %}
{% endmacro %}
