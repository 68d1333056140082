{% from "snippets.sql" import for_unit_check %}
-- Refuses a column that splits the forecasts into single rows. `shapes` has a row for each forecast, with its unit,
-- `observed` and `shape`. The columns are examined only if the shapes look as if that had happened.
split_check AS (
    SELECT {{ aggregate("check_forecast_unit", "hashes", "observation", "shape", "names", "model_column") }}
    FROM ({{ for_unit_check("shapes", "shape", model_column) }})
    WHERE (SELECT {{ aggregate("may_be_split", "shape") }} FROM shapes)
)
