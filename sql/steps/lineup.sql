-- From a table of scores to `tasks`, `rules`, `tasks_with_lineup` and `counted_tasks`. One that a query does not use costs nothing.
{% include "inputs/scores.sql" %},

-- One row. Reading it runs every check, so each result must depend on it.
rules AS MATERIALIZED (
    SELECT {{ rust.rules }}(
        {{ baseline }}, min(id) FILTER (name = {{ baseline }}), {{ needs_baseline }}, coalesce(list(name), []),
        (FROM unit_check) IS NOT FALSE {% if target %}AND (FROM target_check) IS NOT FALSE{% endif %}, {{ rules }}
    ) AS rules
    FROM models
),

lineups AS MATERIALIZED (
    SELECT contest AS own_contest, unnest(found)
    FROM (SELECT contest, {{ aggregate("lineup", "ids", "scores", "rules") }} AS found FROM tasks, rules GROUP BY contest)
),
tasks_with_lineup AS NOT MATERIALIZED (
    FROM tasks JOIN lineups ON contest IS NOT DISTINCT FROM own_contest
    {% if min_share %}
    WHERE (SELECT {{ rust.refuse_short_baseline }}({{ baseline }}, min(short_share_of_baseline), {{ min_share }}) FROM lineups) IS NOT FALSE
    {% endif %}
),

-- The tasks without the models that are left out, and with the missing scores filled in.
{% if keeps_every_row %}
counted_tasks AS NOT MATERIALIZED (FROM tasks)
{% else %}
counted_tasks AS MATERIALIZED (
    SELECT contest, weight, counted.ids, list_select(scores, counted.places) AS scores
        {% if with_means %}, list_select(details, counted.places) AS details{% endif %}
    FROM (SELECT *, {{ rust.counted_rows }}(ids, scores, lineup) AS counted FROM tasks_with_lineup)
)
{% endif %}
