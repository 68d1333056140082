CREATE MACRO scorecast.main.score_quantiles(
    source, observed := 'observed', predicted := 'predicted', level := 'quantile_level', transform := 'none'
) AS TABLE
FROM scorecast.internal.scored_quantiles('score_quantiles', source, observed, predicted, level, transform);
