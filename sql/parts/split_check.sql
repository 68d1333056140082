{% from "parts/snippets.sql" import unit_hashes, unit_names %}
-- Refuses a column that splits the forecasts into single rows. `outlines` has a row for each forecast, with its unit,
-- `observed` and `outline`. The columns are examined only if the outlines look as if that had happened.
split_check AS (
    SELECT {{ aggregate("check_forecast_unit", "hashes", "observation", "outline", "names") }}
    FROM (SELECT {{ unit_hashes() }} AS hashes, hash(observed) AS observation, outline, {{ unit_names() }} AS names FROM outlines)
    WHERE (SELECT {{ aggregate("may_be_split", "outline") }} FROM outlines)
)
