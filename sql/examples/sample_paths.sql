-- Scores the sample paths across horizons of the hub whose folder is in the environment variable HUB.
-- A longer path has a larger score, so each set of horizons has its own leaderboard.
WITH paths AS (FROM scorecast.score_hub(getenv('HUB'), output_type := 'sample', joint_across := ['horizon']))
SELECT target, horizon, model, n, n_unscored, energy_score, variogram_score, relative_skill
FROM scorecast.leaderboard('paths', metric := 'energy_score', by := ['target', 'horizon']);
