-- A leaderboard for each target of the hub whose folder is in the environment variable HUB.
.mode box
WITH scores AS (
    FROM scorecast.score_hub(getenv('HUB'))
    -- A hub with one target need not have a column for it, so this adds an empty one.
    UNION ALL BY NAME SELECT NULL::VARCHAR AS target WHERE false
)
SELECT target, model, n, n_unscored, format('{:.3g}', wis)::DOUBLE AS wis,
    round(interval_coverage_90, 2) AS coverage_90, round(relative_skill, 3) AS relative_skill
FROM scorecast.leaderboard('scores', by := ['target']);
