{% from "snippets.sql" import unit_hashes, unit_names %}
-- Refuses a column that splits the forecasts into single rows. `shapes` has a row for each forecast, with its unit,
-- `observed` and `shape`. The columns are examined only if the shapes look as if that had happened.
split_check AS (
    SELECT {{ aggregate("check_forecast_unit", "hashes", "observation", "shape", "names", "model_column") }}
    FROM (
        SELECT {{ unit_hashes() }} AS hashes, hash(observed) AS observation, shape, {{ unit_names() }} AS names,
            {{ model_column }} AS model_column
        FROM shapes
    )
    WHERE (SELECT {{ aggregate("may_be_split", "shape") }} FROM shapes)
)
