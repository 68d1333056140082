{% from "snippets.sql" import for_unit_check %}
-- Refuses a column that follows from the model, and so keeps a task's forecasts from being scored on the same levels. The
-- columns are examined only if the forecasts differ in their levels.
model_check AS (
    SELECT {{ aggregate("check_model_columns", "hashes", "observation", "levels", "names", "model_column") }}
    FROM ({{ for_unit_check("forecasts", "levels", model_column) }} WHERE observed IS NOT NULL)
    WHERE (SELECT min(levels) <> max(levels) FROM forecasts)
)
