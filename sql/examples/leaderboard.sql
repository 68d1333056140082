-- The leaderboard of the hub whose folder is in the environment variable HUB.
.mode box
WITH scores AS (FROM scorecast.score_hub(getenv('HUB')))
SELECT model, n, n_unscored, round(wis, 1) AS wis,
    round(interval_coverage_90, 2) AS coverage_90, round(relative_skill, 3) AS relative_skill
FROM scorecast.leaderboard('scores');
