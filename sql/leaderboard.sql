CREATE MACRO scorecast.main.leaderboard(
    source, metric := 'wis', "by" := [], baseline := NULL, model := 'model', unit := NULL, metrics := NULL
) AS TABLE
FROM scorecast.internal.ranked_models('leaderboard', source, metric, "by", baseline, model, unit, metrics);
