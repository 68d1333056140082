{% from "parts/snippets.sql" import columns, contest_of, number, unit_hashes, unit_in_words, unit_names, unit_types %}
-- From a table of scores to `tasks`, which lists each task's models and their scores. So no two models are ever joined.
{% set lists -%}
list(id) AS ids, list(score) AS scores{% if adjusts and with_means %}, list(struct_pack(has_problem, *COLUMNS('^metric:'))) AS details{% endif %}
{%- if for_report %}, list(details) AS details, list(problem) AS problems{% endif %}
{%- endset %}
by_role AS (
    SELECT
        {{ contest_of(by, contest) }} AS contest,
        {{ columns(model) }} AS model,
        {{ columns(unit) }} AS 'unit:\0',
        {{ columns(named_like_scores) }} AS 'maybe unit:\0',
        {{ columns(metric) }} AS 'score:\0',
        {{ columns(averaged) }} AS 'metric:\0',
        {% if for_report %}_sc_details AS details,{% endif %}
        {{ columns(problem) }} AS problem
    FROM _sc_source
),

-- A NaN counts as no score, so that one forecast cannot spoil its model's mean and every ratio.
score_rows AS MATERIALIZED (
    SELECT contest, model, COLUMNS('^(maybe )?unit:'),
        {% if for_report %}details, problem::VARCHAR AS problem,{% endif %}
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
numbered_rows AS NOT MATERIALIZED (FROM score_rows JOIN models USING (model)),

tasks_by_unit AS MATERIALIZED (
    SELECT contest, COLUMNS('^unit:'), {{ lists }}
    FROM numbered_rows
    GROUP BY ALL
),

-- No row, or the error to give for a model that has a task twice.
repeated AS MATERIALIZED (
    SELECT {{ rust.describe_repeat }}(name, {{ unit_in_words() }}, {{ unit_names() }}) AS message
    FROM (SELECT *, {{ rust.repeated_model }}(ids, scores) AS id FROM tasks_by_unit) JOIN models USING (id)
    ORDER BY message ASC
    LIMIT 1
),

{% if infers_unit %}
-- A task may seem repeated because a column that is named like a score belongs in the unit. These three steps have
-- rows only then: they find such columns, or give the error, and group the rows again.
rows_with_repeats AS NOT MATERIALIZED (
    SELECT *, [UNPACK(hash(COLUMNS('^maybe unit:')))] AS maybe_unit FROM numbered_rows, repeated
),
needed AS MATERIALIZED (
    SELECT {{ aggregate("needed_score_columns", "task", "maybe_unit", "id", "score", "message", "has_metrics") }} AS is_needed
    FROM (SELECT *, hash(contest, *COLUMNS('^unit:')) AS task, {{ has_metrics }} AS has_metrics FROM rows_with_repeats)
    HAVING count(*) > 0
),
regrouped AS (
    SELECT contest, COLUMNS('^unit:'), {{ lists }}, list_where(maybe_unit, is_needed) AS more_unit
    FROM rows_with_repeats, needed
    GROUP BY ALL
),
all_tasks AS NOT MATERIALIZED (
    SELECT *, NULL AS more_unit FROM tasks_by_unit WHERE NOT EXISTS (FROM repeated)
    UNION ALL
    FROM regrouped
),
unit_check AS (
    SELECT {{ aggregate("check_task_unit", "fixed", "hashes", "ids", "scores", "names", "types") }}
    FROM (
        SELECT hash(contest, more_unit) AS fixed, {{ unit_hashes() }} AS hashes, ids, scores, {{ unit_names() }} AS names, {{ unit_types() }} AS types
        FROM all_tasks
    )
),
{% else %}
all_tasks AS NOT MATERIALIZED (FROM tasks_by_unit),
unit_check AS (SELECT {{ rust.refuse }}(message) FROM repeated),
{% endif %}

-- One row. `have_passed` is true, since a check that fails gives its error instead.
checks AS MATERIALIZED (
    SELECT
        min(id) FILTER (name = {{ baseline }}) AS baseline_id,
        {{ rust.check_baseline }}({{ baseline }}, baseline_id, list(name)) IS NOT FALSE
            {% if needs_baseline %}AND {{ rust.check_baseline_is_given }}({{ baseline }}){% endif %}
            AND (FROM unit_check) IS NOT FALSE AS have_passed
    FROM models
),

{% include "parts/entrants.sql" %}
