-- A leaderboard for each target of the hub whose folder is in the environment variable HUB.
.mode box

-- The columns that make a target are those that the hub's tasks.json names, or else `target`.
SET VARIABLE target_columns = (
    SELECT coalesce(list(DISTINCT lower(name) ORDER BY lower(name)), ['target'])
    FROM read_text(getenv('HUB') || '/hub-config/tasks.jso[n]'),
        unnest(try(content -> '$.rounds[*].model_tasks[*].target_metadata[*].target_keys')) AS targets(keys),
        unnest(json_keys(keys)) AS names(name)
);

WITH scores AS (
    FROM scorecast.score_hub(getenv('HUB'))
    -- A hub with one target need not have a column for it, so this adds an empty one.
    UNION ALL BY NAME SELECT NULL::VARCHAR AS target WHERE false
)
SELECT COLUMNS(getvariable('target_columns')), model, n, n_unscored, format('{:.3g}', wis)::DOUBLE AS wis,
    round(interval_coverage_90, 2) AS coverage_90, round(relative_skill, 3) AS relative_skill
FROM scorecast.leaderboard('scores', by := getvariable('target_columns'));
