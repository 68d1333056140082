{% from "snippets.sql" import columns, number %}
{% from "inputs/weights.sql" import task_weight %}
-- From a table of scores to `tasks`, which lists each task's models and their scores. So no two models are ever joined.
by_role AS (
    SELECT
        {% if by %}struct_pack(*{{ columns(contest) }}){% else %}0{% endif %} AS contest,
        {{ columns(model) }} AS model,
        {{ columns(unit) }} AS 'unit:\0',
        {{ columns(metric) }} AS 'score:\0',
        {{ columns(averaged) }} AS 'metric:\0',
        {% if for_report %}_sc_details AS details,{% endif %}
        {% if weight %}{{ columns(weight) }} AS 'weight:\0',{% endif %}
        {% if target %}{{ columns(target) }} AS target,{% endif %}
        {{ columns(problem) }} AS problem
    FROM _sc_source
),

-- A NaN counts as no score, so that one forecast cannot spoil its model's mean and every ratio.
score_rows AS MATERIALIZED (
    SELECT contest, model, COLUMNS('^unit:'),
        {% if for_report %}details, problem::VARCHAR AS problem,{% endif %}
        {% if weight %}{{ number("weight", source) }} AS weight,{% endif %}
        {% if target %}CASE WHEN typeof(target) LIKE 'VARCHAR%' OR typeof(target) LIKE 'ENUM%' THEN target END AS target,{% endif %}
        {% if with_means %}
        problem IS NOT NULL AS has_problem,
        nullif({{ number("metric", source) }}, 'NaN') AS '\0',
        {% endif %}
        nullif({{ number("score", source) }}, 'NaN') AS score
    FROM by_role
    WHERE model IS NOT NULL
),

-- SQL decides which names are one model, so that the column's collation holds. Rust gets the ids.
models AS MATERIALIZED (
    SELECT model, model::VARCHAR AS name, row_number() OVER (ORDER BY model ASC) AS id
    FROM (SELECT DISTINCT model FROM score_rows)
),

gathered_tasks AS (
    SELECT contest, COLUMNS('^unit:'), list(id) AS ids, list(score) AS scores
        {% if weight %}, list(weight) AS weights{% endif %}
        {% if with_means and not keeps_every_row %}, list(struct_pack(has_problem, *COLUMNS('^metric:'))) AS details{% endif %}
        {% if for_report %}, list(details) AS details, list(problem) AS problems{% endif %}
    FROM score_rows JOIN models USING (model)
    GROUP BY ALL
),
tasks AS MATERIALIZED (
    {% if weight %}
    FROM (SELECT * EXCLUDE (weights), {{ task_weight(weight_name) }} AS weight FROM gathered_tasks) WHERE weight > 0
    {% else %}
    SELECT *, 1::DOUBLE AS weight FROM gathered_tasks
    {% endif %}
),

{% if target %}
-- No row, or an error for a contest that has scores of several targets.
target_check AS (
    SELECT {{ rust.refuse_pooled_targets }}(targets, {{ by }})
    FROM (
        SELECT list(target::VARCHAR) AS targets
        FROM (SELECT DISTINCT contest, target FROM score_rows WHERE target IS NOT NULL AND score IS NOT NULL {% if weight %}AND weight > 0{% endif %})
        GROUP BY contest
        HAVING count(*) > 1
        ORDER BY contest ASC
        LIMIT 1
    )
),
{% endif %}

{% include "inputs/task_check.sql" %}
