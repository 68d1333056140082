{% from "parts/snippets.sql" import columns, contest_of, is_first_copy, number, unit_in_words %}
-- From a long table of quantiles to `distances`, the mean Cramér distance between each pair of models.
by_role AS (
    SELECT
        {{ contest_of(by, contest) }} AS contest,
        {{ columns(unit) }} AS 'unit:\0',
        {{ columns(model) }} AS model,
        {{ columns(observed) }} AS observed,
        {{ columns(predicted) }} AS 'predicted:\0',
        {{ columns(level) }} AS 'level:\0'
    FROM _sc_source
),
forecasts AS MATERIALIZED (
    SELECT contest, COLUMNS('^unit:'), model, min(hash(observed)) AS observed,
        list({{ number("predicted", source, lenient=skip_bad) }}) AS predicted,
        list({{ number("level", source, lenient=skip_bad) }}) AS levels
    FROM by_role
    WHERE model IS NOT NULL
    GROUP BY ALL
),

-- One spelling of each model's name, where the column's collation allows several.
models AS MATERIALIZED (SELECT model, model::VARCHAR AS name FROM (SELECT DISTINCT model FROM forecasts)),

tasks AS MATERIALIZED (
    SELECT contest, COLUMNS('^unit:'), list(name) AS names, list(predicted) AS predicted, list(levels) AS levels
    FROM forecasts JOIN models USING (model)
    GROUP BY ALL
),
distances AS (
    SELECT contest,
        unnest({{ aggregate("distances", "task", "names", "predicted", "levels", "method", "skip_bad", "transform", "shift", filter="is_first") }}, recursive := true)
    FROM (
        SELECT *, {% call is_first_copy() %}len(names) * len(flatten(predicted)) * {{ nanoseconds_a_quantile }}{% endcall %} AS is_first
        FROM (
            SELECT *, {{ unit_in_words() }} AS task, {{ method }} AS method, {{ skip_bad }} AS skip_bad,
                {{ transform }} AS transform, {{ shift }} AS shift
            FROM tasks
        )
    )
    GROUP BY contest
)
