-- From `all_tasks` to `tasks`, without the models that have too few of them, and with missing ones filled in.
-- A step that a query does not use costs nothing.

-- Of a contest's tasks that any model has a score for, the share that each model has.
shares AS MATERIALIZED (
    SELECT contest, model, id, n / nullif(task_count, 0) AS share
    FROM (SELECT contest, model, count(score) AS n FROM score_rows GROUP BY ALL)
    JOIN models USING (model)
    JOIN (SELECT contest AS own_contest, count(*) FILTER (list_count(scores) > 0) AS task_count FROM all_tasks GROUP BY ALL)
        ON contest IS NOT DISTINCT FROM own_contest
),
entrants AS MATERIALIZED (
    FROM shares
    {% if min_share %}
    WHERE share >= {{ min_share }} AND (
        SELECT {{ rust.check_baseline_is_kept }}({{ baseline }}, min(share), {{ min_share }}) FROM shares, checks WHERE id = baseline_id AND share > 0
    ) IS NOT FALSE
    {% endif %}
),
tasks_with_entrants AS NOT MATERIALIZED (
    FROM all_tasks
    JOIN (SELECT contest AS own_contest, list(id ORDER BY id ASC) AS entrants FROM entrants GROUP BY ALL) ON contest IS NOT DISTINCT FROM own_contest
),
{% if adjusts %}
tasks AS MATERIALIZED (
    SELECT contest, COLUMNS('^unit:'), counted.models AS ids, list_select(scores, counted.places) AS scores
        {% if with_means %}, list_select(details, counted.places) AS details{% endif %}
    FROM (SELECT *, {{ rust.counted_rows }}(ids, scores, entrants, {{ missing }}, baseline_id) AS counted FROM tasks_with_entrants, checks)
)
{% else %}
tasks AS NOT MATERIALIZED (FROM all_tasks)
{% endif %}
