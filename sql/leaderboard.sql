{% extends "source.sql" %}
{% block query %}
{% from "snippets.sql" import by_columns, by_order, is_working_copy %}
WITH
{% include "steps/lineup.sql" %},

means AS (
    SELECT contest, model,
        count(score) AS n,
        count(*) - count(score) AS n_unscored,
        count(score) FILTER (has_problem) AS n_problems,
        {% if weight %}weighted_avg(COLUMNS('^metric:'), weight){% else %}avg(COLUMNS('^metric:')){% endif %} AS '\0'
    {% if not keeps_every_row %}
    FROM (SELECT contest, weight, unnest(ids) AS id, unnest(scores) AS score, unnest(details, max_depth := 2) FROM counted_tasks) JOIN models USING (id)
    {% else %}
    FROM score_rows {% if weight %}WHERE weight > 0{% endif %}
    {% endif %}
    GROUP BY contest, model
),
skills AS (
    SELECT contest, unnest({{ aggregate("relative_skill", "weight", "ids", "scores", "rules", filter="is_working") }}, recursive := true)
    FROM (SELECT *, {% call is_working_copy() %}len(ids) * len(ids){% endcall %} AS is_working FROM counted_tasks, rules)
    GROUP BY contest
),
result AS (
    SELECT means.*, position, relative_skill, scaled_relative_skill
    FROM means
    JOIN models USING (model)
    LEFT JOIN skills ON skills.contest IS NOT DISTINCT FROM means.contest AND skills.model = models.id
    WHERE (FROM rules) IS NOT NULL
)

SELECT {{ by_columns(by) }} model, n, n_unscored, n_problems, COLUMNS('(?s)^metric:(.*)') AS '\1',
    result.relative_skill, result.scaled_relative_skill
FROM result
ORDER BY {{ by_order(by) }} result.position ASC NULLS LAST, result.model ASC
{% endblock %}
