CREATE MACRO scorecast.main.similarity(
    source, method := 'trapezoid', "by" := [], model := 'model', predicted := 'predicted', level := 'quantile_level'
) AS TABLE
FROM scorecast.internal.model_distances('similarity', source, method, "by", model, predicted, level);
