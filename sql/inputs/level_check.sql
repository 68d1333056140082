{% from "snippets.sql" import for_unit_check %}
-- Refuses a column that follows from the level, and so splits each forecast into pieces. The columns are examined only if
-- no level is in every row of `gathered`.
level_check AS (
    SELECT {{ aggregate("check_level_columns", "hashes", "observation", "forecast", "names", "model_column") }}
    FROM ({{ for_unit_check("gathered", "forecast", model_column) }})
    WHERE (
        SELECT {{ rust.share_no_level }}(list(forecast)) AND (FROM split_check) IS NOT FALSE
        FROM (SELECT any_value(forecast) AS forecast FROM gathered WHERE levels IS NOT NULL GROUP BY levels)
    )
)
