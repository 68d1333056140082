-- Scores sample paths across horizons 0 to 3 jointly, in the hub whose folder is in the environment variable HUB.
CREATE TEMP TABLE path_scores AS
WITH paths AS (
    SELECT model, reference_date, target, location,
        list(observed ORDER BY horizon) AS observed, list(predicted ORDER BY horizon) AS path
    FROM scorecast.hub_samples(getenv('HUB'))
    WHERE horizon BETWEEN 0 AND 3
    GROUP BY model, reference_date, target, location, sample_id
)
-- A path with a horizon that is not observed yet has no score.
SELECT model, reference_date, target, location,
    energy_score(observed, path) AS energy_score, variogram_score(observed, path) AS variogram_score
FROM paths
GROUP BY ALL;

SELECT target, model, n, n_unscored, energy_score, variogram_score, relative_skill
FROM scorecast.leaderboard('path_scores', metric := 'energy_score', by := ['target']);
