{% extends "parts/source.sql" %}
{% block query %}
{% from "parts/snippets.sql" import best_first, by_columns, by_order, is_first_copy %}
WITH
{% include "parts/tasks.sql" %},

means AS (
    SELECT contest, model,
        count(score) AS n,
        count(*) - count(score) AS n_unscored,
        count(score) FILTER (has_problem) AS n_problems,
        avg(score) AS mean_score,
        avg(COLUMNS('^metric:')) AS '\0'
    {% if adjusts %}
    FROM (SELECT contest, unnest(ids) AS id, unnest(scores) AS score, unnest(details, max_depth := 2) FROM tasks) JOIN models USING (id)
    {% else %}
    FROM score_rows
    {% endif %}
    GROUP BY contest, model
),
skills AS (
    SELECT contest, unnest({{ aggregate("relative_skill", "ids", "scores", "baseline_id", filter="is_first") }}, recursive := true)
    FROM (SELECT *, {% call is_first_copy() %}len(ids) * len(ids){% endcall %} AS is_first FROM tasks, checks)
    GROUP BY contest
),
result AS (
    SELECT means.*, relative_skill, scaled_relative_skill
    FROM means
    JOIN models USING (model)
    LEFT JOIN skills ON skills.contest IS NOT DISTINCT FROM means.contest AND skills.model = models.id
    WHERE (SELECT have_passed FROM checks)
)

SELECT {{ by_columns(by) }} model, n, n_unscored, n_problems, COLUMNS('(?s)^metric:(.*)') AS '\1',
    result.relative_skill, result.scaled_relative_skill
FROM result
ORDER BY {{ by_order(by) }} {{ best_first("mean_score") }}
{% endblock %}
