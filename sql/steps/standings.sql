{% from "snippets.sql" import by_columns, by_order %}
-- The end of a query: from a table of scores to the rows of `ranking`.
-- The baseline gets its own ratio from the pair that it makes with itself.
{% set with_itself = true %}
{% include "steps/contest.sql" %},

tallies AS (
    SELECT contest, model, sum(beats)::BIGINT AS beats, sum(beaten_by)::BIGINT AS beaten_by, any_value(against_baseline) AS pair
    FROM (SELECT contest, unnest(test, max_depth := 2) FROM tests)
    GROUP BY contest, model
),
result AS (
    SELECT entrants.contest, position, models.model, standing.* EXCLUDE (model),
        pair.ratio, pair.ratio_lower, pair.ratio_upper, coalesce(beats, 0) AS beats, coalesce(beaten_by, 0) AS beaten_by,
        pair.balanced_ratio, pair.balanced_lower, pair.balanced_upper, pair.verdict
    FROM entrants
    JOIN models ON models.id = standing.model
    LEFT JOIN tallies ON tallies.contest IS NOT DISTINCT FROM entrants.contest AND tallies.model = standing.model
)

SELECT {{ by_columns(by) }} result.* EXCLUDE (contest, position)
FROM result
ORDER BY {{ by_order(by) }} result.position ASC
